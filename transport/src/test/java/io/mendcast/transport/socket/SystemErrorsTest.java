package io.mendcast.transport.socket;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class SystemErrorsTest {
  @ParameterizedTest
  @ValueSource(
      strings = {
        "Address already in use",
        "bind(..) failed: Address already in use",
        "io.netty.channel.ChannelException: setsockopt() failed: Address already in use",
        "bind(..) failed with error(-98): Address already in use",
        "Address already in use: bind"
      })
  void everySystemGivesTheSameWords(String message) {
    assertThat(SystemErrors.reason(new IOException(message))).isEqualTo("address already in use");
  }

  @ParameterizedTest
  @CsvSource({
    "bind(..) failed: Die Adresse wird bereits verwendet, die Adresse wird bereits verwendet",
    "/srv/Failed/failed.ts: Permission denied, /srv/Failed/failed.ts: Permission denied"
  })
  void wordsInAnotherLanguageAndNamesOfFilesStayAsTheyAre(String message, String words) {
    assertThat(SystemErrors.reason(new IOException(message))).isEqualTo(words);
  }
}
