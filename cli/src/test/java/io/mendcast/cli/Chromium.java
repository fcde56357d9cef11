package io.mendcast.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.mendcast.testkit.Needs;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;

/** Headless Chromium, which talks to nothing but the page. */
final class Chromium {
  private static final String FLAGS =
      "--headless --disable-gpu --disable-quic --no-first-run --disable-background-networking"
          + " --disable-component-update --disable-sync --window-size=1200,800"
          + " --virtual-time-budget=2500 --dump-dom";

  private Chromium() {}

  /** Returns the page's markup once its script has run. */
  static String render(String url, Path scratch) throws IOException, InterruptedException {
    Needs.program("chromium");
    List<String> command = new ArrayList<>(List.of("chromium"));
    command.addAll(List.of(FLAGS.split(" ")));
    if ("root".equals(System.getProperty("user.name"))) {
      command.add("--no-sandbox");
    }
    command.add("--user-data-dir=" + Files.createTempDirectory(scratch, "profile"));
    command.add(url);
    Process browser =
        new ProcessBuilder(command).redirectError(ProcessBuilder.Redirect.DISCARD).start();
    try {
      String page = new String(browser.getInputStream().readAllBytes(), UTF_8);
      assertThat(browser.waitFor()).isZero();
      return page;
    } finally {
      browser.destroyForcibly();
    }
  }
}
