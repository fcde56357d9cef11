package io.mendcast.transport.dns;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.ByteBuffer;
import java.util.HexFormat;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class DnsMessageTest {
  @Test
  void namesAreUtf8AndTheirEndingsAreWrittenOnce() {
    DnsMessage message =
        DnsMessage.response(List.of(DnsRecord.pointer("a.b.", 120, "\u00f6.a.b.")), List.of());
    ByteBuffer datagram =
        bytes("0000 8400 0000 0001 0000 0000  0161016200 000c 0001 00000078 0005 02c3b6c00c");

    assertThat(message.write()).isEqualTo(datagram);
    assertThat(DnsMessage.read(datagram)).contains(message);
  }

  @Test
  void itReadsEverySectionThatItWrites() {
    DnsRecord service =
        new DnsRecord("x.a.", DnsRecord.SRV, true, 9, bytes("000000001388"), "h.a.");
    DnsRecord address = new DnsRecord("h.a.", DnsRecord.A, false, 1, bytes("0a000001"), "");
    List<DnsMessage.Question> questions = List.of(new DnsMessage.Question("x.a.", DnsRecord.ANY));
    DnsMessage message =
        new DnsMessage(7, false, questions, List.of(address), List.of(service), List.of(address));

    assertThat(DnsMessage.read(message.write())).contains(message);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "",
        "0000 0000 0001 0000 0000 0000 c00c 000c 0001", // A name that points to itself.
        "0000 0000 0001 0000 0000 0000 c0ff 000c 0001", // One that points past the end.
        "0000 8400 0000 ffff 0000 0000", // Records that are not there.
        "0000 8400 0000 0001 0000 0000 00 0010 0001 00000078 ffff 00", // Data that is not there.
        "0000 2800 0000 0000 0000 0000" // An update.
      })
  void whatIsDamagedOrNotAQueryIsPassedOver(String hex) {
    assertThat(DnsMessage.read(bytes(hex))).isEmpty();
  }

  private static ByteBuffer bytes(String hex) {
    return ByteBuffer.wrap(HexFormat.of().parseHex(hex.replace(" ", "")));
  }
}
