package io.mendcast.benchmarks.paths;

import io.mendcast.benchmarks.lab.Host;
import io.mendcast.benchmarks.lab.LabProcess;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Sends a lane on each of two links of 60% of the bit rate. ffmpeg decodes the receiver's output
 * and the sender's recording, and their frames are compared.
 *
 * @param clip is encoded once in each run, and must last 4 s at least
 * @param folder takes the logs and the outputs
 */
public record LaneDrill(Path launcher, Path clip, Path folder) {
  private static final List<String> PATHS = List.of("red", "blue");
  private static final int KILOBITS = 1000;
  private static final int LINK_KILOBITS = KILOBITS * 6 / 10;
  static final String LANES = "--lanes=2 --bitrate=" + KILOBITS + "kbit/s";

  /** One lane on both paths, which the sender is left to fit to the link. */
  private static final String CONTROL =
      "--bitrate=%dkbit/s --link-rate=%1$dkbit/s".formatted(LINK_KILOBITS);

  private static final int NONE = -1;

  /** A path is pulled once the receiver has put out about 2 s. */
  private static final int BYTES_BEFORE_PULL = 2 * KILOBITS * 1000 / Byte.SIZE;

  private static final Pattern PSNR = Pattern.compile("PSNR y:(\\S+)");

  /** Runs it with both paths, and with each dead from the start and from mid-stream. */
  public String run() throws IOException, InterruptedException {
    List<String> lines = new ArrayList<>(List.of("all frames of each living lane are exact"));
    for (String options : List.of(LANES, LANES + " --no-feedback")) {
      lines.add(run(options, NONE, false));
      for (int dead = 0; dead < PATHS.size(); dead++) {
        lines.add(run(options, dead, false));
        lines.add(run(options, dead, true));
      }
    }
    for (String options : List.of(CONTROL, CONTROL + " --no-feedback --repair-budget=8%")) {
      lines.add(run(options, NONE, false));
      lines.add(run(options, 0, false));
    }
    return String.join("\n  ", lines);
  }

  String run(String options, int dead, boolean later) throws IOException, InterruptedException {
    Path here = Files.createTempDirectory(folder, "run");
    try (Site site = new Site(launcher, here)) {
      Host sending = site.addHost();
      Host receiving = site.addHost();
      for (String path : PATHS) {
        Site.connect(sending, receiving, path, 1 + PATHS.indexOf(path));
        shape(site, sending, path, "tbf burst 3000 latency 200ms rate " + LINK_KILOBITS + "kbit");
      }
      if (dead != NONE && !later) {
        silence(site, sending, receiving, dead);
      }
      String[] common = {"--group=239.77.0.1:5000", "--interface=red,blue", site.keygen(sending)};
      LabProcess receiver = site.receive(receiving, "receiver", common).awaitReady();
      Path sent = here.resolve("sent.mp4");
      List<String> words =
          new ArrayList<>(List.of("send", "--input=" + clip, "--encode=h264", "--record=" + sent));
      words.addAll(List.of(options.split(" ")));
      words.addAll(List.of(common));
      LabProcess sender = site.mendcast(sending, "sender", words.toArray(String[]::new));
      if (later) {
        receiver.await(() -> receiver.outputBytes() > BYTES_BEFORE_PULL, "put too little out");
        silence(site, sending, receiving, dead);
      }
      sender.awaitSuccess();
      receiver.awaitSuccess();
      if (dead != NONE) {
        receiver.requireSaid("the path " + PATHS.get(dead) + " is dead", 1);
      }
      boolean lanes = options.startsWith(LANES);
      if (lanes) {
        sender.requireSaid("left out 0 for the link", 1);
      }
      Map<Long, String> made = decode(site, receiving, sent);
      Map<Long, String> got = decode(site, receiving, receiver.output());
      List<Long> times = List.copyOf(made.keySet());
      receiver.require(!got.isEmpty(), "put out no frame");
      // The recording's times start at 0. The output starts with the first frame of a living lane.
      boolean lacksFirst = lanes && dead == 0 && !later;
      long shift = got.keySet().iterator().next() - times.get(lacksFirst ? 1 : 0);
      int exact = 0;
      for (int frame = 0; frame < times.size(); frame++) {
        boolean same =
            Objects.equals(made.get(times.get(frame)), got.get(times.get(frame) + shift));
        boolean excused = !lanes || frame % PATHS.size() == dead;
        receiver.require(same || excused, "lacks frame " + frame + " as it was sent");
        exact += same ? 1 : 0;
      }
      return "%s, %s: %d of %d frames exact, %s dB"
          .formatted(
              options,
              dead == NONE ? "both alive" : PATHS.get(dead) + (later ? " pulled" : " dead"),
              exact,
              times.size(),
              psnr(site, receiving, receiver.output(), times.get(0) + shift));
    }
  }

  /** Makes a link drop all both ways, with no sign at either end. */
  private static void silence(Site site, Host one, Host other, int path)
      throws IOException, InterruptedException {
    shape(site, one, PATHS.get(path), "pfifo limit 0");
    shape(site, other, PATHS.get(path), "pfifo limit 0");
  }

  private static void shape(Site site, Host host, String path, String queue)
      throws IOException, InterruptedException {
    site.run(host, ("tc qdisc replace dev " + path + " root " + queue).split(" "));
  }

  /** Returns the MD5 of each frame, by its time in ticks of 90 kHz. */
  private static Map<Long, String> decode(Site site, Host host, Path stream)
      throws IOException, InterruptedException {
    Path sums = Path.of(stream + ".md5");
    ffmpeg(site, host, "-i %s -an -enc_time_base 1/90000 -f framemd5 %s", stream, sums);
    Map<Long, String> frames = new LinkedHashMap<>();
    for (String line : Files.readAllLines(sums)) {
      if (!line.startsWith("#")) {
        String[] fields = line.split(", *", -1);
        frames.put(Long.parseLong(fields[2]), fields[5]);
      }
    }
    return frames;
  }

  /** Returns the Y-PSNR over all the clip's frames. For a missing one, the last one stays. */
  private String psnr(Site site, Host host, Path stream, long firstTicks)
      throws IOException, InterruptedException {
    // A millisecond early, so that rounding never pairs a frame with the one before.
    String graph = "[0:v]setpts=PTS-STARTPTS[a];[1:v]setpts=PTS-%d[b];[a][b]psnr";
    ffmpeg(
        site,
        host,
        "-i %s -i %s -an -lavfi %s -f null -",
        clip,
        stream,
        graph.formatted(firstTicks + 90));
    Matcher found = PSNR.matcher(Files.readString(stream.resolveSibling("ffmpeg.log")));
    return found.find() ? "%.1f".formatted(Double.parseDouble(found.group(1))) : "unknown";
  }

  /** Runs ffmpeg with the words of a pattern, in which each {@code %s} stands for one value. */
  private static void ffmpeg(Site site, Host host, String pattern, Object... values)
      throws IOException, InterruptedException {
    List<String> words = new ArrayList<>(List.of("ffmpeg", "-nostdin", "-copyts"));
    int next = 0;
    for (String word : pattern.split(" ", -1)) {
      words.add(word.equals("%s") ? values[next++].toString() : word);
    }
    site.run(host, words.toArray(String[]::new));
  }
}
