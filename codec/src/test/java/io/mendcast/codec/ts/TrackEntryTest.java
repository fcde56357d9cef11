package io.mendcast.codec.ts;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class TrackEntryTest {
  @ParameterizedTest
  @CsvSource({
    "'', '', ''",
    "0a04656e6700, eng, ''",
    "0a04656e6703, eng, audio description",
    "0a0471616400, qad, audio description",
    "0a04756e6402, '', for the hard of hearing",
    "0a04656e67007f020686, eng, audio description",
    "0a04656e67037f020682, eng, ''",
    "6a028042, '', ''",
    "7a028092, '', audio description",
    "8103082845, '', audio description",
    "0aff0a, '', ''"
  })
  void theMainSoundIsToldFromTheOthers(String descriptors, String language, String use) {
    TrackEntry entry = new TrackEntry(6, descriptors);

    assertThat(entry.language().orElse("")).isEqualTo(language);
    assertThat(entry.specialUse().orElse("")).isEqualTo(use);
  }
}
