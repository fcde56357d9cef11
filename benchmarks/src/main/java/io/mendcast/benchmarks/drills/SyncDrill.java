package io.mendcast.benchmarks.drills;

import com.google.common.math.Quantiles;
import io.mendcast.benchmarks.lab.FlashDesktop;
import io.mendcast.benchmarks.lab.Flashes;
import io.mendcast.benchmarks.lab.LabProcess;
import io.mendcast.testkit.Browser;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Locale;

/**
 * Sends a desktop that flashes and beeps at once, and measures how far apart a receiver has them.
 */
@SuppressWarnings("try") // The browser is only held open.
final class SyncDrill {
  /** From here on, viewers notice sound that is early (ITU-R BT.1359). */
  private static final int NOTICED_MILLIS = 45;

  /** For programs to start and the encoder to settle. */
  private static final Duration LEAD_IN = Duration.ofSeconds(5);

  private SyncDrill() {}

  static String byShare(Testbed testbed, Duration length) throws IOException, InterruptedException {
    try (FlashDesktop desktop = FlashDesktop.start(testbed.senderHost, testbed.file(""))) {
      LabProcess sender = start(testbed, desktop, "share", "--no-browser");
      try (Browser browser =
          SharingBrowser.share(testbed, sender, desktop.variables(), length.plusMinutes(5))) {
        browser.openInFront("about:blank");
        browser.await("document.hidden");
        return measure(testbed, sender, length);
      }
    }
  }

  static String byScreen(Testbed testbed, Duration length)
      throws IOException, InterruptedException {
    try (FlashDesktop desktop = FlashDesktop.start(testbed.senderHost, testbed.file(""))) {
      LabProcess sender =
          start(testbed, desktop, "send", "--input=screen:", "--encode=h264", "--sound=default");
      return measure(testbed, sender.awaitReady(), length);
    }
  }

  private static LabProcess start(Testbed testbed, FlashDesktop desktop, String... words)
      throws IOException {
    List<String> all = new ArrayList<>(List.of(words));
    // The latency shifts picture and sound alike. A long one loses no samples on a busy machine.
    all.addAll(List.of("--group=" + Testbed.GROUP, "--latency=1s"));
    return testbed.startAsTyped(testbed.senderHost, desktop.variables(), all);
  }

  private static String measure(Testbed testbed, LabProcess sender, Duration length)
      throws IOException, InterruptedException {
    Thread.sleep(LEAD_IN.toMillis());
    LabProcess receiver = testbed.receive(testbed.addHost("feedback"), Testbed.GROUP);
    Thread.sleep(length.toMillis());
    sender.stop();
    receiver.awaitSuccess();

    Flashes seen = Flashes.of(receiver.output());
    List<Double> offsets = seen.offsetsMillis(seen.beeps());
    long expected = (long) ((double) length.toSeconds() / FlashDesktop.PERIOD_SECONDS);
    receiver.require(
        offsets.size() > expected / 2,
        "has %d flashes with a beep, of %d".formatted(offsets.size(), expected));
    return "a flash's first frame comes after its beep, by the sound's times %s; by counting samples %s"
        .formatted(summary(offsets), summary(seen.offsetsMillis(seen.countedBeeps())));
  }

  private static String summary(List<Double> offsets) {
    int tenth = Math.max(1, offsets.size() / 10);
    return String.format(
        Locale.ROOT,
        "%.0f ms in the median (%.0f in the first tenth, %.0f in the last), from %.0f to %.0f, with"
            + " %d of %d beyond %d ms",
        Quantiles.median().compute(offsets),
        Quantiles.median().compute(offsets.subList(0, tenth)),
        Quantiles.median().compute(offsets.subList(offsets.size() - tenth, offsets.size())),
        Collections.min(offsets),
        Collections.max(offsets),
        offsets.stream().filter(offset -> Math.abs(offset) > NOTICED_MILLIS).count(),
        offsets.size(),
        NOTICED_MILLIS);
  }
}
