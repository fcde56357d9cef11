package io.mendcast.benchmarks.join;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.mendcast.benchmarks.lab.Host;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.lang.ProcessBuilder.Redirect;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;

/** Times how soon ffmpeg decodes a picture, by when the lines of its log arrive. */
final class FirstPicture {
  private static final long PATIENCE_SECONDS = 30;

  /** The line of {@code showinfo} for the first frame. */
  private static final String DECODED = " n:   0 ";

  private FirstPicture() {}

  /** Returns the milliseconds from ffmpeg's connecting to an address. */
  static long ofUrl(Host host, String url) throws IOException, InterruptedException {
    return time(List.of(ffmpeg(host, url)), "Starting connection attempt");
  }

  /** Returns the milliseconds from the start of a command that writes the stream to a pipe. */
  static long ofPipe(Host host, List<String> command) throws IOException, InterruptedException {
    ProcessBuilder writer = on(host, command).redirectError(Redirect.DISCARD);
    return time(List.of(writer, ffmpeg(host, "-")), "");
  }

  /** Left to itself, ffmpeg studies 5 s of any transport stream before it decodes a frame. */
  private static ProcessBuilder ffmpeg(Host host, String input) throws IOException {
    List<String> words = new ArrayList<>();
    words.addAll(List.of("ffmpeg", "-nostdin", "-v", "verbose", "-analyzeduration", "100000"));
    words.addAll(
        List.of("-i", input, "-an", "-vf", "showinfo", "-frames:v", "1", "-f", "null", "-"));
    return on(host, words);
  }

  private static ProcessBuilder on(Host host, List<String> command) throws IOException {
    List<String> words = new ArrayList<>(host.entering());
    words.addAll(command);
    return new ProcessBuilder(words);
  }

  /** The time runs from the log's line with {@code begin}, or from now if that is empty. */
  private static long time(List<ProcessBuilder> pipeline, String begin)
      throws IOException, InterruptedException {
    long beginNanos = System.nanoTime();
    List<Process> processes = ProcessBuilder.startPipeline(pipeline);
    Process ffmpeg = processes.get(processes.size() - 1);
    CompletableFuture.delayedExecutor(PATIENCE_SECONDS, TimeUnit.SECONDS)
        .execute(ffmpeg::destroyForcibly);
    try (BufferedReader log =
        new BufferedReader(new InputStreamReader(ffmpeg.getErrorStream(), UTF_8))) {
      String last = "nothing";
      for (String line = log.readLine(); line != null; line = log.readLine()) {
        if (line.contains(DECODED)) {
          return (System.nanoTime() - beginNanos) / 1_000_000;
        }
        beginNanos = !begin.isEmpty() && line.contains(begin) ? System.nanoTime() : beginNanos;
        last = line;
      }
      throw new IOException("ffmpeg decoded no picture; it last said: " + last);
    } finally {
      processes.forEach(Process::destroy);
      for (Process process : processes) {
        process.waitFor();
      }
    }
  }
}
