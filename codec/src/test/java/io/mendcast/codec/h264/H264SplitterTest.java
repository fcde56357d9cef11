package io.mendcast.codec.h264;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class H264SplitterTest {
  private static final HexFormat HEX = HexFormat.of();

  @Test
  void endsAPictureWhereTheNextBeginsHoweverTheBytesAreCut() {
    List<String> pictures =
        List.of(
            "000001674200000168ce0000016588aa0000016540aa", "0000014188bb", "00000106050000014188");
    H264Splitter splitter = new H264Splitter();
    List<String> found = new ArrayList<>();

    for (byte each : HEX.parseHex(String.join("", pictures))) {
      splitter.add(new byte[] {each}, 1);
      byte[] unit = splitter.poll();
      if (unit != null) {
        found.add(HEX.formatHex(unit));
      }
    }
    found.add(HEX.formatHex(splitter.finish()));

    assertThat(found).isEqualTo(pictures);
  }

  @ParameterizedTest
  @CsvSource({
    "0000000127, true, the SPS of a Raspberry Pi",
    "0000010910, true, a delimiter",
    "0000000141, true, a picture in mid-stream",
    "0000000140, false, HEVC",
    "0000000146, false, a delimiter of HEVC",
    "000001ba44, false, an MPEG program stream",
    "0000001866, false, MP4",
    "00000000, false, zeros"
  })
  void tellsH264FromWhatLooksLikeIt(String head, boolean isH264, String what) {
    assertThat(H264Splitter.begins(HEX.parseHex(head))).as(what).isEqualTo(isH264);
  }
}
