package io.mendcast.simulator.study;

import static java.util.Objects.requireNonNull;

import io.mendcast.selection.loss.LossModel.Channel;
import io.mendcast.simulator.NetworkConditions;
import io.mendcast.simulator.gop.Gop;
import io.mendcast.simulator.gop.GopClip;
import io.mendcast.simulator.gop.GopRun;
import io.mendcast.simulator.report.Measure;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.DoubleConsumer;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The setting of the thesis: a packet a frame, and one round of repair a GOP. */
public final class GopExperiment implements Experiment {
  private static final Logger LOG = LoggerFactory.getLogger(GopExperiment.class);

  /** The thesis has no clock but its frame rate; each receiver reports once a GOP. */
  private static final double FRAMES_PER_SECOND = 30;

  private final Gop gop;
  private final int gops;
  private final @Nullable GopClip clip;
  private final LossMix loss;
  private final AtomicBoolean saidFellBack = new AtomicBoolean();

  /** With a clip, runs have outputs: the clip without the frames that stayed lost. */
  public GopExperiment(Gop gop, int gops, @Nullable GopClip clip, LossMix loss) {
    this.gop = gop;
    this.gops = gops;
    this.clip = clip;
    this.loss = loss;
  }

  @Override
  public Run run(Contender contender, SweepPoint setting, long seed, DoubleConsumer progress) {
    NetworkConditions.Loss losses = loss.at(setting);
    List<Channel> channels =
        IntStream.range(0, setting.receivers()).mapToObj(i -> losses.channel(i, seed)).toList();
    GopRun run = new GopRun(gop, (int) setting.get(SweepPoint.PARITY), channels);
    SplittableRandom random = new SplittableRandom(seed);
    for (int sent = 1; sent <= gops; sent++) {
      run.sendGop(contender.scheme(), random);
      progress.accept((double) sent / gops);
    }
    if (run.fellBack() && !saidFellBack.getAndSet(true)) {
      LOG.warn("too many losses in a GOP for a full search; such GOPs use annealing");
    }
    Map<Measure, Double> scores = Run.scoresOf(run.framesIntact());
    scores.put(Measure.REPAIR_OVERHEAD, run.repairOverhead());
    boolean reports = contender.scheme() != null && contender.scheme().usesFeedback();
    scores.put(Measure.FEEDBACK, reports ? channels.size() * FRAMES_PER_SECOND / gop.length() : 0);
    return new Run(scores, receiver -> requireNonNull(clip).without(run.missingFrames(receiver)));
  }
}
