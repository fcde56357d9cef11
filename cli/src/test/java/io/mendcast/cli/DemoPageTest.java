package io.mendcast.cli;

import static org.assertj.core.api.Assertions.assertThat;

import io.mendcast.testkit.Browser;
import io.mendcast.testkit.Needs;
import io.mendcast.testkit.Slow;
import java.nio.file.Path;
import java.util.List;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.api.io.TempDir;

@Slow
@Timeout(value = 180, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
class DemoPageTest {
  @RegisterExtension final Mendcast mendcast = new Mendcast();

  @Test
  void allFourPicturesMoveAndTellTheirShareOfIntactFrames(@TempDir Path profile) throws Exception {
    Needs.program("chromium");
    // The long latency keeps the outcome independent of how busy this host is.
    Process demo = mendcast.start(Mendcast.bare("demo", "--watch", "--no-browser", "--latency=3s"));
    try (Browser browser = Browser.start(List.of(), profile)) {
      browser.runInEachPage(
          "document.addEventListener('painted', ({ target }) => (target.count = ~~target.count + 1))");
      browser.open(demo.inputReader().readLine());

      browser.await(
          "[...document.querySelectorAll('canvas')].filter((each) => each.count > 60).length == 4");

      String text = browser.evaluate("document.body.innerText").asText();
      List<Integer> shares =
          Pattern.compile("(\\d+)% of frames intact")
              .matcher(text)
              .results()
              .map(found -> Integer.valueOf(found.group(1)))
              .toList();
      assertThat(text).contains("loses 5% of its packets").doesNotContain("Poor");
      assertThat(shares).hasSize(4);
      assertThat(shares.get(0)).isLessThan(shares.get(2));
    }
  }
}
