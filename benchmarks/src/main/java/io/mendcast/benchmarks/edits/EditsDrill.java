package io.mendcast.benchmarks.edits;

import com.google.common.collect.LinkedListMultimap;
import com.google.common.collect.ListMultimap;
import com.google.common.collect.Lists;
import io.mendcast.benchmarks.lab.Host;
import io.mendcast.benchmarks.lab.LabProcess;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.StringJoiner;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * A sender, a receiver and a proxy on one host follow one file. Each edit adds or removes other
 * channels, and shifts the order of those that stay.
 */
public final class EditsDrill {
  private static final int STEADY = 20;
  private static final int EDITS = 50;

  /**
   * After these edits it takes samples. By the first, every class that an edit needs is loaded. By
   * the second, the JVM has settled on a size for its heap, which is most of the resident memory.
   */
  private static final List<Integer> SAMPLED_EDITS = List.of(10, 30, EDITS);

  /** What the streams hold varies with the moment, and the compiler keeps adding code. */
  private static final double MEMORY_SLACK = 1.1;

  /** The least of these counts. They span the clip, whose rate varies. */
  private static final int HEAP_READINGS = 4;

  private static final long HEAP_PAUSE_MILLIS = 1500;

  /** Else the collector leaves megabytes of dead space in place, and counts it as live arrays. */
  private static final String JAVA_OPTS = "JAVA_OPTS=-XX:MarkSweepAlwaysCompactCount=1";

  /** By role, the words with which a channel's last line in the log begins. */
  private static final Map<String, String> LAST_WORDS =
      Map.of("send", "sent ", "receive", "put out ", "proxy", "merged ");

  /** Tells whether a file holds the looped clip from its start, with nothing left out. */
  public interface Check {
    boolean isWhole(Path output) throws IOException;
  }

  private record Sample(long threads, long descriptors, double heapMb, double residentMb) {
    static Sample of(LabProcess process) throws IOException, InterruptedException {
      double heapMb = Double.MAX_VALUE;
      for (int i = 0; i < HEAP_READINGS; i++) {
        Thread.sleep(HEAP_PAUSE_MILLIS);
        heapMb = Math.min(heapMb, process.liveHeapMegabytes());
      }
      return new Sample(
          count(process, "task"), count(process, "fd"), heapMb, process.residentMegabytes());
    }

    private static long count(LabProcess process, String what) throws IOException {
      try (Stream<Path> all = Files.list(Path.of("/proc/" + process.handle().pid(), what))) {
        return all.count();
      }
    }
  }

  private final Host host;
  private final Path launcher;
  private final Path clip;
  private final Path config;
  private final Map<String, LabProcess> processes = new LinkedHashMap<>();

  /** The logs and the outputs go beside the config file, which it writes. */
  public EditsDrill(Host host, Path launcher, Path clip, Path config) {
    this.host = host;
    this.launcher = launcher;
    this.clip = clip.toAbsolutePath();
    this.config = config;
  }

  /** Returns what it has seen, or throws what went wrong. */
  public String run(Check check) throws IOException, InterruptedException {
    List<Integer> steady = IntStream.rangeClosed(1, STEADY).boxed().toList();
    save(steady, true);
    LabProcess receiver = start("receive");
    LabProcess proxy = start("proxy");
    List<LabProcess> viewers = new ArrayList<>();
    for (int channel : steady) {
      viewers.add(view(channel));
    }
    for (LabProcess viewer : viewers) {
      viewer.awaitSaid("200 OK", 1);
    }
    LabProcess sender = start("send");

    ListMultimap<LabProcess, Sample> samples = LinkedListMultimap.create();
    for (int edit = 2; edit <= EDITS; edit += 2) {
      addAndRemove(steady, edit, receiver);
      if (SAMPLED_EDITS.contains(edit)) {
        for (LabProcess process : processes.values()) {
          samples.put(process, Sample.of(process));
        }
      }
    }

    for (LabProcess process : List.of(sender, proxy, receiver)) {
      process.stop();
    }
    for (int channel : steady) {
      viewers.get(channel - 1).awaitSuccess();
      receiver.requireSaid("[c" + channel + "] ready: ", 1);
      receiver.require(
          Files.size(output(channel)) > Files.size(clip)
              && check.isWhole(output(channel))
              && Files.mismatch(output(channel), viewed(channel)) < 0,
          "did not put out channel " + channel + " whole");
    }
    StringJoiner seen = new StringJoiner("\n  ");
    seen.add(
        "%d files and %d HTTP viewers byte-identical; after %s edits:"
            .formatted(STEADY, STEADY, SAMPLED_EDITS));
    for (LabProcess process : processes.values()) {
      seen.add(process.name() + ": " + requireFlat(process, samples.get(process)));
    }
    return seen.toString();
  }

  /** Makes two edits. The channels that come and go are the first and the last of the file. */
  private void addAndRemove(List<Integer> steady, int edit, LabProcess receiver)
      throws IOException, InterruptedException {
    List<Integer> others = List.of(STEADY + edit - 1, STEADY + edit);
    List<Integer> shifted = new ArrayList<>(steady);
    Collections.rotate(shifted, edit);
    boolean inPlace = edit % 4 == 0;
    List<Integer> all = new ArrayList<>(shifted);
    all.add(0, others.get(0));
    all.add(others.get(1));
    save(all, inPlace);
    for (int channel : others) {
      for (LabProcess process : processes.values()) {
        process.awaitSaid("[c" + channel + "] ready: ", 1);
      }
      receiver.awaitSaid("[c" + channel + "] receiving from", 1);
    }
    save(shifted, inPlace);
    for (int channel : others) {
      for (Map.Entry<String, LabProcess> each : processes.entrySet()) {
        each.getValue().awaitSaid("[c" + channel + "] " + LAST_WORDS.get(each.getKey()), 1);
      }
    }
  }

  private static String requireFlat(LabProcess process, List<Sample> samples) throws IOException {
    String figures =
        "threads %s, descriptors %s, live heap %s MB, resident %s MB"
            .formatted(
                Lists.transform(samples, Sample::threads),
                Lists.transform(samples, Sample::descriptors),
                Lists.transform(samples, each -> Math.round(each.heapMb * 10) / 10.0),
                Lists.transform(samples, each -> Math.round(each.residentMb)));
    Sample first = samples.get(0);
    Sample last = samples.get(2);
    process.require(
        last.threads <= first.threads
            && last.descriptors <= first.descriptors
            && last.heapMb <= first.heapMb * MEMORY_SLACK
            && last.residentMb <= samples.get(1).residentMb * MEMORY_SLACK,
        "grew: " + figures);
    return figures;
  }

  private void save(List<Integer> channels, boolean inPlace) throws IOException {
    StringBuilder text = new StringBuilder();
    text.append("interface = '127.0.0.1'\nname = 'Drill'\nlatency = '2s'\nloop = true\n");
    for (int channel : channels) {
      // What a web output keeps for HLS grows for a while, which would pass for a leak.
      String web = channel > STEADY ? ", 'web://127.0.0.1:8080'" : "";
      text.append(
          """
          [[channel]]
          name = 'c%1$d'
          group = '239.255.79.%1$d:5000'
          input = '%2$s'
          output = ['%3$s', 'http://127.0.0.1:8080/c%1$d.ts'%4$s]
          [channel.proxy]
          listen = '127.0.0.1:%5$d'
          upstream = '127.0.0.1:%6$d'
          [channel.send]
          listen = '127.0.0.1:%6$d'
          [channel.receive]
          feedback = '127.0.0.1:%5$d'
          """
              .formatted(channel, clip, output(channel), web, 6000 + channel, 7000 + channel));
    }
    Path written = Files.writeString(inPlace ? config : config.resolveSibling("draft"), text);
    Files.move(written, config, StandardCopyOption.ATOMIC_MOVE);
  }

  private LabProcess start(String role) throws IOException, InterruptedException {
    List<String> command =
        List.of("env", JAVA_OPTS, launcher.toString(), role, "--config=" + config);
    LabProcess process = host.start(role, command, config.resolveSibling("."));
    processes.put(role, process);
    process.awaitSaid("ready: ", STEADY);
    return process;
  }

  private LabProcess view(int channel) throws IOException {
    String url = "http://127.0.0.1:8080/c" + channel + ".ts";
    List<String> curl = List.of("curl", "-sv", "--noproxy", "*", "-o", "" + viewed(channel), url);
    return host.start("viewer-" + channel, curl, config.resolveSibling("."));
  }

  private Path output(int channel) {
    return config.resolveSibling("c" + channel + ".ts");
  }

  private Path viewed(int channel) {
    return config.resolveSibling("c" + channel + "-viewed.ts");
  }
}
