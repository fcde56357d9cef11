package io.mendcast.codec;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.mendcast.testkit.Needs;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Runs ffmpeg and ffprobe in a scratch folder. */
final class Ffmpeg {
  private static final Pattern FRAME_INFO =
      Pattern.compile("s(\\d+) @ .* pts: *(\\d+) .* checksum:(\\w+)");

  /** Without showall, ffmpeg withholds even perfect pictures while it thinks it is recovering. */
  private static final String DECODE = " -threads 1 -flags2 +showall -f mpegts";

  private final Path folder;
  private boolean failed;

  Ffmpeg(Path folder) {
    Needs.ffmpegDecoders("h264", "hevc", "mpeg2video");
    Needs.program("ffprobe");
    this.folder = folder;
  }

  /** Returns the transport stream that the options make of a file. */
  byte[] convert(Path input, String options) throws IOException, InterruptedException {
    Files.write(folder.resolve("source"), Files.readAllBytes(input));
    run("ffmpeg -nostdin -v error -y -i source -an " + options + " converted.ts");
    return Files.readAllBytes(folder.resolve("converted.ts"));
  }

  /**
   * Decodes a PID of each stream, and returns the hash of each picture by its PTS. The streams
   * share one process, because starting ffmpeg takes longer than decoding them.
   */
  List<Map<Long, String>> hashes(List<byte[]> streams, int pid)
      throws IOException, InterruptedException {
    // From version 7.0 on, they would be decoded in parallel, and mix their lines of the log.
    boolean shared = streams.size() == 1 || run("ffmpeg -version").matches("(?s)\\D*[456]\\..*");
    List<Map<Long, String>> hashes = shared ? hashesInOneRun(streams, pid) : List.of();
    if (shared && (!failed || streams.size() == 1)) { // One stream with no picture stops them all.
      return hashes;
    }
    hashes = new ArrayList<>();
    for (byte[] stream : streams) {
      hashes.addAll(hashesInOneRun(List.of(stream), pid));
    }
    return hashes;
  }

  private List<Map<Long, String>> hashesInOneRun(List<byte[]> streams, int pid)
      throws IOException, InterruptedException {
    StringBuilder inputs = new StringBuilder("ffmpeg -nostdin -hide_banner -nostats -copyts");
    StringBuilder outputs = new StringBuilder();
    List<Map<Long, String>> hashes = new ArrayList<>();
    for (int i = 0; i < streams.size(); i++) {
      Files.write(folder.resolve(i + ".ts"), streams.get(i));
      inputs.append(DECODE + " -fflags +nofillin -fpsprobesize 0 -i " + i + ".ts");
      outputs.append(" -map %d:i:%d -vf showinfo@s%d -f null -".formatted(i, pid, i));
      hashes.add(new HashMap<>());
    }
    for (Matcher frame = FRAME_INFO.matcher(run(inputs + outputs.toString())); frame.find(); ) {
      hashes
          .get(Integer.parseInt(frame.group(1)))
          .put(Long.valueOf(frame.group(2)), frame.group(3));
    }
    return hashes;
  }

  /** Returns the PTS that each picture went in with, in the order in which they come out. */
  List<Long> outputOrder(byte[] ts) throws IOException, InterruptedException {
    Files.write(folder.resolve("input.ts"), ts);
    // Before version 5.0, the entry had the second name.
    String log =
        run("ffprobe -v quiet" + DECODE + " -show_entries frame=pts,pkt_pts -of flat input.ts");
    return Pattern.compile("pts=(\\d+)")
        .matcher(log)
        .results()
        .map(match -> Long.parseLong(match.group(1)))
        .toList();
  }

  private String run(String command) throws IOException, InterruptedException {
    Path log = folder.resolve("log");
    Process process =
        new ProcessBuilder(command.split(" "))
            .directory(folder.toFile())
            .redirectErrorStream(true)
            .redirectOutput(log.toFile())
            .start();
    if (!process.waitFor(5, TimeUnit.MINUTES)) {
      process.destroyForcibly();
      throw new AssertionError("no end to " + command);
    }
    failed = process.exitValue() != 0;
    return new String(Files.readAllBytes(log), UTF_8);
  }
}
