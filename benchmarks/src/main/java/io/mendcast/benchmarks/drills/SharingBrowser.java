package io.mendcast.benchmarks.drills;

import io.mendcast.benchmarks.lab.LabProcess;
import io.mendcast.testkit.Browser;
import java.io.IOException;
import java.nio.file.Files;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;

/** The lecturer's Chromium, which answers each of its own dialogs with yes. */
final class SharingBrowser {
  private static final List<String> FLAGS =
      List.of(
          // Beside the screen, so that it covers nothing.
          "--window-position=4000,0",
          "--window-size=1000,700",
          "--disable-backgrounding-occluded-windows",
          "--auto-select-screen-capture-source",
          "--system-audio-capture-default_checked",
          "--enable-features=PulseaudioLoopbackForScreenShare",
          "--auto-accept-camera-and-microphone-capture");

  private SharingBrowser() {}

  /**
   * Opens the page of a {@code share} that runs on the sender's host, and shares the screen.
   *
   * @param variables name the display and the sound server, as NAME=VALUE
   */
  static Browser share(
      Testbed testbed, LabProcess sender, List<String> variables, Duration lifetime)
      throws IOException, InterruptedException {
    sender.awaitReady();
    String url =
        Files.readAllLines(sender.log()).stream()
            .filter(line -> line.startsWith("http://"))
            .findFirst()
            .orElseThrow();
    List<String> wrapper = new ArrayList<>(testbed.senderHost.entering());
    wrapper.add("env");
    wrapper.addAll(variables);
    Browser browser = Browser.start(wrapper, testbed.file("lecturer"), FLAGS, lifetime);
    try {
      browser.open(url);
      browser.await("document.querySelector('#share:enabled')");
      browser.click("#share");
      browser.await("document.querySelector('#details').textContent");
      return browser;
    } catch (IOException | InterruptedException e) {
      browser.close();
      throw e;
    }
  }
}
