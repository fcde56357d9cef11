package io.mendcast.simulator.picture;

import com.google.common.base.Splitter;
import com.google.common.collect.HashMultiset;
import com.google.common.collect.Multiset;
import io.mendcast.simulator.picture.Decoding.Frame;
import io.mendcast.simulator.picture.Decoding.Size;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableSet;
import java.util.Optional;
import java.util.TreeSet;
import org.jspecify.annotations.Nullable;

/**
 * Decodes with the VLC on the PATH. It reads the stream from a pipe, as it would a live one, and
 * writes the frames that its decoder puts out, with the time from each to the next.
 */
final class VlcDecoder {
  /** VLC does not run as root, so root runs it as the user nobody. */
  private static final int NOBODY = 65534;

  private static final String OPTIONS =
      "--intf dummy --ignore-config --no-metadata-network-access --no-sout-audio --no-sout-spu"
          + " --no-sout-all --avcodec-threads 1 --avcodec-hw none --demux ts --sout"
          + " #transcode{vcodec=I420}:stats{output=times}:std{access=file,mux=raw,dst=pixels}"
          + " fd://0 vlc://quit";

  /** Times that are less than a millisecond apart differ only by rounding. */
  private static final long SAME_TIME_TICKS = 90;

  private VlcDecoder() {}

  /** Decodes an original, or an output at the size and on the clock of its original. */
  static Decoding decode(Path stream, @Nullable Decoding original) throws IOException {
    Size size = original == null ? sizeOf(stream) : original.size();
    Decoding decoding = Decoding.of(folder -> run(stream, folder, size));
    try {
      long[] times = times(decoding);
      decoding.retime(original == null ? times : aligned(times, decoding, original));
      return decoding;
    } catch (IOException | RuntimeException e) {
      decoding.close();
      throw e;
    }
  }

  private static Size sizeOf(Path stream) throws IOException {
    try (Decoding first = FfmpegDecoder.decodeFirst(stream)) {
      return first.size();
    }
  }

  private static Optional<String> run(Path stream, Path folder, Size size) throws IOException {
    List<String> command = new ArrayList<>();
    if ("root".equals(System.getProperty("user.name"))) {
      Files.setAttribute(folder, "unix:uid", NOBODY);
      command.addAll(
          List.of("setpriv", "--reuid=" + NOBODY, "--regid=" + NOBODY, "--clear-groups"));
    }
    command.add("vlc");
    command.addAll(FfmpegDecoder.words(OPTIONS));
    ProcessBuilder vlc = new ProcessBuilder(command).redirectInput(stream.toFile());
    vlc.environment().put("HOME", folder.toString());
    Optional<String> complaint =
        Subprocess.run("vlc", vlc, folder, "install vlc-bin and vlc-plugin-base");
    Path pixels = folder.resolve("pixels");
    return Files.exists(pixels) && Files.size(pixels) > 0
        ? FfmpegDecoder.hashPixels(folder, size)
        : complaint;
  }

  /** Returns the time of each frame after the first, in 90 kHz ticks. */
  private static long[] times(Decoding decoding) throws IOException {
    if (decoding.frames().isEmpty()) {
      return new long[0];
    }
    // prefix, track, type, number, microseconds since the last frame, length, hash
    long[] times =
        Files.readAllLines(decoding.file("times")).stream()
            .filter(line -> !line.startsWith("#"))
            .mapToLong(line -> Long.parseLong(Splitter.on('\t').splitToList(line).get(4)))
            .toArray();
    if (times.length != decoding.frames().size()) {
      throw new IOException("vlc can judge only one video stream of one size; use ffmpeg");
    }
    Arrays.parallelPrefix(times, Long::sum);
    return Arrays.stream(times).map(micros -> Math.round(micros * 0.09)).toArray();
  }

  /** Shifts the times by what most of the intact frames agree on, and onto the original's. */
  private static long[] aligned(long[] times, Decoding decoding, Decoding original) {
    Map<String, Long> timeOfHash = new HashMap<>();
    NavigableSet<Long> originalTimes = new TreeSet<>();
    for (Frame frame : original.frames()) {
      timeOfHash.putIfAbsent(frame.hash(), frame.pts());
      originalTimes.add(frame.pts());
    }
    Multiset<Long> shifts = HashMultiset.create();
    for (Frame frame : decoding.frames()) {
      Long time = timeOfHash.get(frame.hash());
      if (time != null) {
        shifts.add(time - times[frame.index()]);
      }
    }
    long shift =
        shifts.elementSet().stream().max(Comparator.comparingInt(shifts::count)).orElse(0L);
    return Arrays.stream(times).map(time -> nearest(originalTimes, time + shift)).toArray();
  }

  private static long nearest(NavigableSet<Long> times, long time) {
    Long next = times.ceiling(time - SAME_TIME_TICKS);
    return next != null && next <= time + SAME_TIME_TICKS ? next : time;
  }
}
