package io.mendcast.codec;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.HexFormat;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;

class AccessUnitReaderTest {
  private static final HexFormat HEX = HexFormat.of();

  private AccessUnitReader reader = new AccessUnitReader(NalSyntax.H264);

  @Test
  void repeatsTheLatestParameterSetsWhereADecoderCanStart() {
    assertThat(read("6742001e80 6880")).isEqualTo("nothing");
    assertThat(read("0910 6588")).isEqualTo("6742001e80 6880 6588");
    assertThat(read("6840 4188")).isEqualTo("6840 4188");
    assertThat(read("68c0 6588")).isEqualTo("6742001e80 68c0 6840 6588");
    assertThat(read("060601 4188")).isEqualTo("6742001e80 68c0 6840 060601 4188");
  }

  @Test
  void leavesOutPicturesUntilTheParameterSetsHaveCome() {
    assertThat(read("4188")).isEqualTo("nothing");
    assertThat(read("6880 6588")).isEqualTo("nothing");
    assertThat(read("6742001e80 6588")).isEqualTo("6742001e80 6880 6588");
  }

  @Test
  void doesTheSameForHevc() {
    reader = new AccessUnitReader(NalSyntax.HEVC);

    assertThat(read("40010c 420101 4401c1 2601af")).isEqualTo("40010c 420101 4401c1 2601af");
    assertThat(read("460150 0201d0")).isEqualTo("0201d0");
    assertThat(read("2801af")).isEqualTo("40010c 420101 4401c1 2801af");
  }

  private String read(String units) {
    AccessUnit picture = reader.read(HEX.parseHex((" " + units).replace(" ", "000001")));
    return picture == null
        ? "nothing"
        : picture.units().stream().map(HEX::formatHex).collect(Collectors.joining(" "));
  }
}
