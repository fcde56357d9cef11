package io.mendcast.web;

import com.fasterxml.jackson.databind.JsonNode;
import io.mendcast.testkit.Firefox;
import io.mendcast.testkit.Slow;
import java.nio.file.Path;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

/** The player in Firefox. */
@Slow
class FirefoxPlayerTest extends PlayerCases {
  private static Firefox browser;

  @BeforeAll
  @Timeout(120)
  static void startBrowser(@TempDir Path profile) throws Exception {
    browser = Firefox.start(profile);
    browser.runInEachPage(probe());
  }

  @AfterAll
  static void endBrowser() {
    if (browser != null) {
      browser.close();
    }
  }

  @Override
  void open(String url) throws Exception {
    browser.open(url);
  }

  @Override
  JsonNode evaluate(String expression) throws Exception {
    return browser.evaluate(expression);
  }

  @Override
  void press(String key) throws Exception {
    browser.press(key);
  }
}
