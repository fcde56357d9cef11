package io.mendcast.benchmarks.drills;

import com.google.common.math.Quantiles;
import io.mendcast.benchmarks.lab.Host;
import io.mendcast.benchmarks.lab.LabProcess;
import io.mendcast.benchmarks.lab.VirtualSound;
import io.mendcast.testkit.Browser;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;

/**
 * A lecturer shares a screen, and a viewer on a lossy host runs {@code watch}. It measures how soon
 * the viewer's browser shows moving video, and how old that video is.
 */
@SuppressWarnings("try") // The screen is only held open.
final class WatchDrill {
  private static final int ROUNDS = 3;
  private static final long WATCHING_MILLIS = 5000;

  /** An automatic latency has settled after this long, and the delay is then taken for as long. */
  private static final long SETTLING_MILLIS = 15_000;

  /** Notes, for each frame that the page shows, when it does and what the clock in it says. */
  private static final String PROBE =
      """
      const BITS = %d, shown = (window.shown = []);
      const strip = new OffscreenCanvas(BITS, 1).getContext("2d", { willReadFrequently: true });
      strip.imageSmoothingEnabled = false;
      addEventListener("painted", ({ target }) => {
        strip.drawImage(target, 0, 0, target.width, target.width / BITS, 0, 0, BITS, 1);
        const { data } = strip.getImageData(0, 0, BITS, 1);
        let clock = 0;
        for (let bit = BITS - 1; bit >= 0; bit--) clock = 2 * clock + ((clock & 1) ^ (data[4 * bit] >> 7));
        // The screen shows it at the next refresh.
        requestAnimationFrame(() => shown.push({ at: Date.now(), age: (Date.now() - clock) %% 2 ** BITS }));
      }, true);
      // Video moves at the third frame that was on the screen after a given time.
      window.movesAt = (since) => shown.filter(({ at, age }) => at - age > since && age < 15000)[2]?.at;
      """
          .formatted(ClockScreen.BITS);

  private final Testbed testbed;
  private final Path opened;
  private final Path opener;
  private final List<String> desktop;
  private Host viewerHost;
  private int browsers;

  private WatchDrill(Testbed testbed) throws IOException, InterruptedException {
    desktop = VirtualSound.start(testbed.senderHost, testbed.file(""));
    this.testbed = testbed;
    viewerHost = testbed.receiverHost;
    opened = testbed.file("opened");
    opener =
        Files.writeString(testbed.file("opener"), "#!/bin/sh\necho \"$1\" >'" + opened + "'\n");
    opener.toFile().setExecutable(true);
  }

  static String run(Testbed testbed) throws IOException, InterruptedException {
    try (ClockScreen screen = ClockScreen.start(testbed, testbed.senderHost)) {
      return new WatchDrill(testbed).measure();
    }
  }

  static String delayByScreen(Testbed testbed) throws IOException, InterruptedException {
    try (ClockScreen screen = ClockScreen.start(testbed, testbed.senderHost)) {
      WatchDrill drill = new WatchDrill(testbed);
      drill.send().awaitSaid("announcing", 1);
      return drill.delays();
    }
  }

  static String delayByShare(Testbed testbed) throws IOException, InterruptedException {
    try (ClockScreen screen = ClockScreen.start(testbed, testbed.senderHost)) {
      WatchDrill drill = new WatchDrill(testbed);
      LabProcess sender =
          testbed.startAsTyped(testbed.senderHost, drill.desktop, List.of("share", "--no-browser"));
      try (Browser lecturer =
          SharingBrowser.share(testbed, sender, drill.desktop, Duration.ofMinutes(5))) {
        return drill.delays();
      }
    }
  }

  private String delays() throws IOException, InterruptedException {
    return "from screen to page takes %s on a clean wire; and %s at 5%% loss"
        .formatted(delay(testbed.addHost("feedback")), delay(testbed.receiverHost));
  }

  private String delay(Host host) throws IOException, InterruptedException {
    viewerHost = host;
    LabProcess viewer = watch();
    try (Browser browser = startBrowser()) {
      browser.open(awaitUrl(viewer));
      awaitMotion(browser, 0);
      Thread.sleep(SETTLING_MILLIS);
      browser.evaluate("shown.length = 0");
      Thread.sleep(SETTLING_MILLIS);
      List<Long> ages = new ArrayList<>();
      browser.evaluate("shown").forEach(frame -> ages.add(frame.path("age").asLong()));
      viewer.require(!ages.isEmpty(), "has shown no more frames");
      viewer.stop();
      return String.format(
          Locale.ROOT,
          "%.0f ms in the median and %.0f at the 95th percentile, over %d frames,",
          Quantiles.median().compute(ages),
          Quantiles.percentiles().index(95).compute(ages),
          ages.size());
    }
  }

  private String measure() throws IOException, InterruptedException {
    LabProcess sender = send();
    sender.awaitSaid("announcing", 1);
    Thread.sleep(WATCHING_MILLIS);

    long startMillis = System.currentTimeMillis();
    LabProcess viewer = watch();
    String url = awaitUrl(viewer);
    try (Browser browser = startBrowser()) {
      browser.open(url);
      long coldMillis = awaitMotion(browser, 0) - startMillis;

      List<Long> starts = new ArrayList<>();
      List<Long> restarts = new ArrayList<>();
      for (int round = 0; round < ROUNDS; round++) {
        browser.open("about:blank");
        viewer.stop();
        Thread.sleep(WATCHING_MILLIS / 2);
        startMillis = System.currentTimeMillis();
        viewer = watch();
        browser.open(awaitUrl(viewer));
        starts.add(awaitMotion(browser, 0) - startMillis);
        Thread.sleep(WATCHING_MILLIS);

        sender.stop();
        startMillis = System.currentTimeMillis();
        sender = send();
        restarts.add(awaitMotion(browser, startMillis) - startMillis);
        Thread.sleep(WATCHING_MILLIS);
      }
      return String.format(
          Locale.ROOT,
          "video moves %s ms after watch starts (%d if the browser must start too), and %s ms after"
              + " the sender starts again",
          starts,
          coldMillis,
          restarts);
    }
  }

  private LabProcess send() throws IOException {
    return testbed.startAsTyped(
        testbed.senderHost,
        desktop,
        List.of("send", "--input=screen:", "--sound=default", "--encode=h264", "--name=Room 4"));
  }

  private LabProcess watch() throws IOException {
    Files.deleteIfExists(opened);
    return testbed.startAsTyped(viewerHost, "BROWSER=" + opener, List.of("watch"));
  }

  private String awaitUrl(LabProcess viewer) throws IOException, InterruptedException {
    viewer.await(() -> Files.exists(opened) && Files.size(opened) > 0, "opened no browser");
    return Files.readString(opened).strip();
  }

  private Browser startBrowser() throws IOException {
    Browser browser = Browser.start(viewerHost.entering(), testbed.file("profile" + browsers++));
    browser.runInEachPage(PROBE);
    return browser;
  }

  private static long awaitMotion(Browser browser, long sinceMillis)
      throws IOException, InterruptedException {
    String movesAt = "window.movesAt?.(" + sinceMillis + ")";
    browser.await(movesAt);
    return browser.evaluate(movesAt).asLong();
  }
}
