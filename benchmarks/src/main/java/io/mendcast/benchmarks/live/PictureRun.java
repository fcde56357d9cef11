package io.mendcast.benchmarks.live;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.mendcast.encoder.PictureEncoder;
import io.mendcast.protocol.steering.DamageNews;
import io.mendcast.protocol.steering.Guidance;
import io.mendcast.protocol.steering.RateAdvice;
import io.mendcast.simulator.picture.SourceVideo;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Queue;
import java.util.concurrent.TimeUnit;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Gives an encoder a clip in real time, and scores what it makes. Nothing is lost. */
final class PictureRun {
  private static final long FIRST_PTS = 90_000;
  private static final int JOINER_SECONDS = 2;
  private static final DamageNews ONE_RECEIVER = new DamageNews(true, List.of(), 0, 1, 0, 1);

  private PictureRun() {}

  /** Returns a row of a table. The delay runs from a picture's handing over to its TS packets. */
  static String row(PictureEncoder encoder, SourceVideo source, boolean joiners)
      throws IOException, InterruptedException {
    Path stream = source.file().resolveSibling("encoded.ts");
    List<Long> delays;
    try (OutputStream out = Files.newOutputStream(stream)) {
      delays = play(encoder, source, joiners, out).stream().sorted().toList();
    }
    return String.format(
        Locale.ROOT,
        "| %s | %s | %.0f | %.2f | %d | %.1f, %.1f |",
        encoder.name(),
        joiners ? "one every " + JOINER_SECONDS + " s" : "none",
        (double) Files.size(stream) * 8 / source.seconds() / 1000,
        psnr(stream, source.file()),
        encoder.stats().keyFrames(),
        (double) delays.get(delays.size() / 2) / 1e6,
        (double) delays.get(delays.size() * 99 / 100) / 1e6);
  }

  private static List<Long> play(
      PictureEncoder encoder, SourceVideo source, boolean joiners, OutputStream out)
      throws IOException, InterruptedException {
    ByteBuffer picture = ByteBuffer.allocateDirect(source.format().bytes());
    Queue<Long> givenNanos = new ArrayDeque<>();
    List<Long> delays = new ArrayList<>();
    long startNanos = System.nanoTime();
    for (int frame = 0; frame < source.frames(); frame++) {
      double seconds = frame / source.format().frameRate();
      source.read(frame, picture);
      TimeUnit.NANOSECONDS.sleep(startNanos + (long) (seconds * 1e9) - System.nanoTime());
      long joins = joiners ? (long) (seconds / JOINER_SECONDS) : 0;
      Guidance guidance = new Guidance(RateAdvice.UNLIMITED, ONE_RECEIVER, joins, false, false);
      long dropped = encoder.stats().droppedFrames();
      long nowNanos = System.nanoTime();
      byte[] ts = encoder.encode(picture, FIRST_PTS + source.ticks(frame), guidance).ts();
      if (encoder.stats().droppedFrames() == dropped) {
        givenNanos.add(nowNanos);
      }
      while (delays.size() < encoder.stats().frames() && !givenNanos.isEmpty()) {
        delays.add(System.nanoTime() - givenNanos.remove());
      }
      out.write(ts);
    }
    out.write(encoder.finish(FIRST_PTS + source.ticks(source.frames())).ts());
    return delays;
  }

  /** Of the mean squared error. A picture that was dropped is scored by the one before it. */
  private static double psnr(Path stream, Path source) throws IOException {
    String filters = "[0:v]setpts=PTS-STARTPTS[coded];[1:v][coded]psnr";
    List<String> command = new ArrayList<>(List.of("ffmpeg", "-nostdin", "-nostats"));
    command.addAll(List.of("-i", stream.toString(), "-i", source.toString()));
    command.addAll(List.of("-filter_complex", filters, "-f", "null", "-"));
    Process ffmpeg = new ProcessBuilder(command).redirectErrorStream(true).start();
    String log = new String(ffmpeg.getInputStream().readAllBytes(), UTF_8);
    Matcher score = Pattern.compile("PSNR y:([\\d.]+)").matcher(log);
    if (!score.find()) {
      throw new IOException("ffmpeg could not score the stream: " + log);
    }
    return Double.parseDouble(score.group(1));
  }
}
