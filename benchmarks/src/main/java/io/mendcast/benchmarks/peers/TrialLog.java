package io.mendcast.benchmarks.peers;

import static java.nio.file.StandardOpenOption.APPEND;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.IOException;
import java.io.PrintWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;

/** The finished trials of a comparison. Each is saved as a line of JSON, and shown, as it comes. */
final class TrialLog implements TrialBatches.Listener {
  private static final ObjectMapper JSON = new ObjectMapper();

  private final Path file;
  private final PrintWriter progress;
  private final List<Score> scores = new ArrayList<>();
  private int failures;

  /** Opens a file, which may hold trials only if the comparison is to be resumed. */
  TrialLog(Path file, boolean resume, PrintWriter progress) throws IOException {
    this.file = file;
    this.progress = progress;
    if (!Files.exists(file)) {
      Files.createFile(file);
    } else if (!resume && Files.size(file) > 0) {
      throw new IOException(file + " has trials already; give --resume, or another --output");
    }
    for (String line : Files.readAllLines(file)) {
      try {
        scores.add(JSON.readValue(line, Score.class));
      } catch (JsonProcessingException e) {
        throw new IOException(
            "%s:%d is not a trial; delete that line".formatted(file, scores.size() + 1), e);
      }
    }
  }

  synchronized boolean has(TimedTrial trial) {
    return runs(trial.conditions(), trial.tool()).stream()
        .anyMatch(score -> score.seed() == trial.seed());
  }

  synchronized List<Score> runs(Case conditions, ConfiguredPeer tool) {
    return scores.stream().filter(score -> score.isOf(conditions, tool)).toList();
  }

  synchronized int failures() {
    return failures;
  }

  @Override
  public synchronized void scored(Score score) throws IOException {
    Files.writeString(file, JSON.writeValueAsString(score) + "\n", APPEND);
    scores.add(score);
    progress.printf(
        Locale.ROOT,
        "lab: %s %s seed %d: %.1f%% intact, worst %.1f%%, %.1f dB, %.2f%% missing, %.2f%% late, %.1f%% extra,"
            + " %.1f%% air, feedback %.0f/s, %.2f cores, feed lag %.0f ms%n",
        score.conditions(),
        score.tool(),
        score.seed(),
        100 * score.framesIntact(),
        100 * score.worstFramesIntact(),
        score.psnrDb(),
        100 * score.missing(),
        100 * score.late(),
        100 * score.extraBytes(),
        100 * score.airtime(),
        score.feedbackPacketsPerSecond(),
        score.cores(),
        score.feedLagMs());
    progress.flush();
  }

  @Override
  public synchronized void failed(TimedTrial trial, IOException cause) {
    failures++;
    progress.println("lab: " + trial.name() + " FAILED: " + cause.getMessage());
    progress.flush();
  }
}
