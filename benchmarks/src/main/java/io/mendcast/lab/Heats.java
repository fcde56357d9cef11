package io.mendcast.lab;

import com.google.common.base.Throwables;
import com.google.common.io.MoreFiles;
import com.google.common.io.RecursiveDeleteOption;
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
 * Runs timed trials in heats, whose trials run side by side, and judges each at a low priority
 * while the next heats run.
 */
final class Heats {
  /** Takes each trial's end as it comes, from any thread. */
  interface Listener {
    void scored(Score score) throws IOException;

    void failed(TimedTrial trial, IOException cause);
  }

  private final Workshop workshop;
  private final Judge judge;
  private final long clipBytes;
  private final Listener listener;

  Heats(Workshop workshop, Judge judge, long clipBytes, Listener listener) {
    this.workshop = workshop;
    this.judge = judge;
    this.clipBytes = clipBytes;
    this.listener = listener;
  }

  /**
   * Puts each trial in the first heat that then needs no more than so many cores. Mendcast shares a
   * heat only with itself, so that the warm-up of its JVMs costs no peer anything.
   */
  static List<List<TimedTrial>> plan(List<TimedTrial> trials, double cores) {
    List<List<TimedTrial>> heats = new ArrayList<>();
    for (TimedTrial trial : trials) {
      double room = cores - load(trial);
      heats.stream()
          .filter(heat -> onJvms(heat.get(0)) == onJvms(trial))
          .filter(heat -> heat.stream().mapToDouble(Heats::load).sum() <= room)
          .findFirst()
          .ifPresentOrElse(
              heat -> heat.add(trial), () -> heats.add(new ArrayList<>(List.of(trial))));
    }
    return heats;
  }

  private static double load(TimedTrial trial) {
    return trial.conditions().receivers() * trial.entrant().peer().coresEach();
  }

  private static boolean onJvms(TimedTrial trial) {
    return trial.entrant().peer() instanceof MendcastPeer;
  }

  void run(List<List<TimedTrial>> heats) throws InterruptedException {
    ExecutorService runners = Executors.newCachedThreadPool();
    ExecutorService judges =
        Executors.newFixedThreadPool(Runtime.getRuntime().availableProcessors());
    try {
      List<Future<?>> verdicts = new ArrayList<>();
      for (List<TimedTrial> heat : heats) {
        Phaser gate = new Phaser(heat.size());
        List<Future<Runnable>> running =
            heat.stream().map(trial -> runners.submit(() -> race(trial, gate))).toList();
        for (Future<Runnable> trial : running) {
          verdicts.add(judges.submit(trial.get()));
        }
      }
      for (Future<?> verdict : verdicts) {
        verdict.get();
      }
    } catch (ExecutionException e) {
      throw new IllegalStateException(Throwables.getRootCause(e));
    } finally {
      runners.shutdownNow();
      judges.shutdownNow();
    }
  }

  /** Runs a trial, and returns the work that is left for a judge. */
  private Runnable race(TimedTrial trial, Phaser gate) throws InterruptedException {
    try {
      Path folder = Files.createTempDirectory(workshop.folder(), "trial");
      TimedTrial.Outcome outcome = trial.run(workshop, folder, gate);
      return () -> score(trial, outcome, folder);
    } catch (IOException e) {
      return () -> listener.failed(trial, e);
    } finally {
      gate.arriveAndDeregister();
    }
  }

  private void score(TimedTrial trial, TimedTrial.Outcome outcome, Path folder) {
    try {
      // On Linux a thread has a priority of its own, which the processes that it starts inherit.
      Path thread = Files.readSymbolicLink(Path.of("/proc/thread-self")).getFileName();
      Workshop.run(List.of("renice", "5", "-p", "" + thread), "run as root");
      listener.scored(Score.of(trial, outcome, judge, clipBytes));
      MoreFiles.deleteRecursively(folder, RecursiveDeleteOption.ALLOW_INSECURE);
    } catch (IOException e) {
      listener.failed(trial, e);
    }
  }
}
