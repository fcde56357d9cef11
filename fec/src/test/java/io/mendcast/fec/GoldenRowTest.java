package io.mendcast.fec;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.HexFormat;
import java.util.List;
import org.junit.jupiter.api.Test;

/** Pins the code itself, with the row in the protocol's golden parity datagram. */
class GoldenRowTest {
  private static final HexFormat HEX = HexFormat.of();

  @Test
  void aRowIsAsTheWireFormatDefinesIt() {
    List<Symbol> columns =
        List.of(
            new Symbol(10, HEX.parseHex("470102")),
            new Symbol(11, HEX.parseHex("47")),
            new Symbol(12, HEX.parseHex("47ff")),
            new Symbol(-1, HEX.parseHex("478081")));

    assertThat(HEX.formatHex(Encoder.parity(columns, 7, 1).get(0))).isEqualTo("0040c8c8c87dcb34e9");
  }
}
