package io.mendcast.codec.multiplex;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.HexFormat;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class DvbTextTest {
  @ParameterizedTest
  @CsvSource({
    "54c2656cc265, Télé",
    "cf4354e8fbff, ČTŁß-",
    "86425242878a31, BRB 1",
    "01bfd5e0d2ebd9, Первый",
    "0554e96ce9, Télé",
    "100002a3f364bc, Łódź",
    "114e2d6587e08653f0, 中文台",
    "13d6d0cec4, 中文",
    "15e4b8ade69687, 中文",
    "411b5b326a, A[2j",
    "10, ''",
    "1000ff41, A",
    "'', ''"
  })
  void readsEachCharacterTableAndLeavesOutControlCodes(String hex, String text) {
    byte[] bytes = HexFormat.of().parseHex(hex);
    assertThat(DvbText.read(bytes, 0, bytes.length)).isEqualTo(text);
  }
}
