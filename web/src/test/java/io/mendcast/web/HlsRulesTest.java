package io.mendcast.web;

import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.time.Instant;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class HlsRulesTest {
  /** The playlist has had 10 to 12, and then 11 to 13 from the second second on. */
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "10 | 5 | 0 | 4   | none  | the media sequence goes back",
        "12 | 2 | 0 | 4   | none  | under three target durations",
        "12 | 3 | 1 | 4   | none  | a discontinuity sequence changes",
        "11 | 3 | 0 | 5.2 | none  | stands still",
        "12 | 3 | 0 | 2.5 | none  | changes too soon",
        "12 | 3 | 0 | 4   | 10.ts | a segment went early",
        "12 | 3 | 0 | 4   | 14.ts | a listed segment is missing",
        "2147483647 | 3 | 0 | 4 | none | a number needs 32 bits"
      })
  void theCheckerFindsEachFault(
      long first, int count, long timeline, double seconds, String lost, String fault) {
    boolean[] late = {false};
    HlsRules rules = new HlsRules(uri -> !(late[0] && uri.equals(lost)), 0.1);
    rules.check(playlist(10, 3, 0), 0);
    rules.check(playlist(11, 3, 0), 2_000_000_000);
    late[0] = true;
    assertThatThrownBy(() -> rules.check(playlist(first, count, timeline), (long) (seconds * 1e9)))
        .hasMessageEndingWith(fault);
  }

  private static String playlist(long first, int count, long timeline) {
    StringBuilder text = new StringBuilder("#EXTM3U\n#EXT-X-TARGETDURATION:2\n");
    text.append("#EXT-X-MEDIA-SEQUENCE:" + first + "\n");
    text.append("#EXT-X-DISCONTINUITY-SEQUENCE:" + timeline + "\n");
    for (long number = first; number < first + count; number++) {
      text.append("#EXT-X-PROGRAM-DATE-TIME:" + Instant.ofEpochSecond(2 * number) + "\n");
      text.append("#EXTINF:2,\n" + number + ".ts\n");
    }
    return text.toString();
  }
}
