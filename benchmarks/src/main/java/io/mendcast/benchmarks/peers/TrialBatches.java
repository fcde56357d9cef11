package io.mendcast.benchmarks.peers;

import com.google.common.base.Throwables;
import com.google.common.io.MoreFiles;
import com.google.common.io.RecursiveDeleteOption;
import io.mendcast.benchmarks.lab.Shell;
import io.mendcast.benchmarks.lab.Toolchain;
import io.mendcast.simulator.picture.Judge;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.Phaser;

/**
 * Runs timed trials in batches. The trials of a batch run side by side, and are scored at a low
 * priority while the next batches run.
 */
final class TrialBatches {
  /** Is told of each trial's result as it comes, from any thread. */
  interface Listener {
    void scored(Score score) throws IOException;

    void failed(TimedTrial trial, IOException cause);
  }

  private final Toolchain toolchain;
  private final Judge judge;
  private final long clipBytes;
  private final Listener listener;

  TrialBatches(Toolchain toolchain, Judge judge, long clipBytes, Listener listener) {
    this.toolchain = toolchain;
    this.judge = judge;
    this.clipBytes = clipBytes;
    this.listener = listener;
  }

  /**
   * Puts each trial in the first batch that then needs no more than so many cores. Mendcast shares
   * a batch only with itself, so that the warm-up of its JVMs costs no peer anything.
   */
  static List<List<TimedTrial>> plan(List<TimedTrial> trials, double cores) {
    List<List<TimedTrial>> batches = new ArrayList<>();
    for (TimedTrial trial : trials) {
      double room = cores - load(trial);
      batches.stream()
          .filter(batch -> onJvms(batch.get(0)) == onJvms(trial))
          .filter(batch -> batch.stream().mapToDouble(TrialBatches::load).sum() <= room)
          .findFirst()
          .ifPresentOrElse(
              batch -> batch.add(trial), () -> batches.add(new ArrayList<>(List.of(trial))));
    }
    return batches;
  }

  private static double load(TimedTrial trial) {
    return trial.conditions().receivers() * trial.tool().peer().coresEach();
  }

  private static boolean onJvms(TimedTrial trial) {
    return trial.tool().peer() instanceof MendcastPeer;
  }

  void run(List<List<TimedTrial>> batches) throws InterruptedException {
    ExecutorService runners = Executors.newCachedThreadPool();
    ExecutorService scorers =
        Executors.newFixedThreadPool(Runtime.getRuntime().availableProcessors());
    try {
      List<Future<?>> scorings = new ArrayList<>();
      for (List<TimedTrial> batch : batches) {
        Phaser barrier = new Phaser(batch.size());
        List<Future<Runnable>> running =
            batch.stream().map(trial -> runners.submit(() -> runTrial(trial, barrier))).toList();
        for (Future<Runnable> trial : running) {
          scorings.add(scorers.submit(trial.get()));
        }
      }
      for (Future<?> scoring : scorings) {
        scoring.get();
      }
    } catch (ExecutionException e) {
      throw new IllegalStateException(Throwables.getRootCause(e));
    } finally {
      runners.shutdownNow();
      scorers.shutdownNow();
    }
  }

  /** Runs a trial, and returns the task that scores it or reports its failure. */
  private Runnable runTrial(TimedTrial trial, Phaser barrier) throws InterruptedException {
    try {
      Path folder = Files.createTempDirectory(toolchain.folder(), "trial");
      TimedTrial.Outcome outcome = trial.run(toolchain, folder, barrier);
      return () -> score(trial, outcome, folder);
    } catch (IOException e) {
      return () -> listener.failed(trial, e);
    } finally {
      barrier.arriveAndDeregister();
    }
  }

  private void score(TimedTrial trial, TimedTrial.Outcome outcome, Path folder) {
    try {
      // On Linux a thread has a priority of its own, which the processes that it starts inherit.
      Path thread = Files.readSymbolicLink(Path.of("/proc/thread-self")).getFileName();
      Shell.run(List.of("renice", "5", "-p", "" + thread), "run as root");
      listener.scored(Score.of(trial, outcome, judge, clipBytes));
      MoreFiles.deleteRecursively(folder, RecursiveDeleteOption.ALLOW_INSECURE);
    } catch (IOException e) {
      listener.failed(trial, e);
    }
  }
}
