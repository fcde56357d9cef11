package io.mendcast.simulator.study;

import static io.mendcast.encoder.settings.EncoderSettings.MAX_BITRATE;
import static io.mendcast.encoder.settings.EncoderSettings.MIN_BITRATE;

import io.mendcast.concealment.pes.Mending;
import io.mendcast.encoder.settings.EncoderSettings;
import io.mendcast.sender.settings.SenderSettings;
import io.mendcast.simulator.LiveSimulation;
import io.mendcast.simulator.ReceivedClip;
import io.mendcast.simulator.picture.PictureScore;
import io.mendcast.simulator.picture.SourceJudge;
import io.mendcast.simulator.picture.SourceVideo;
import io.mendcast.simulator.report.Measure;
import java.io.IOException;
import java.time.Duration;
import java.util.BitSet;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.DoubleConsumer;
import java.util.function.IntFunction;

/**
 * The real encoder and the production engines, with the outputs scored against the source.
 *
 * @param equalBytes whether a setting's bit rate is what the run should take on the link, and not
 *     the encoder's ceiling
 */
public record LiveExperiment(
    SourceVideo source, Delivery delivery, Encoder encoder, boolean equalBytes)
    implements Experiment {
  private static final Measure STREAM_RATE =
      new Measure("stream_bits_per_second", "stream", Measure.Unit.KILOBITS);
  private static final Measure LINK_RATE =
      new Measure("link_bits_per_second", "on the link", Measure.Unit.KILOBITS);
  private static final Measure KEY_FRAMES =
      new Measure("key_frames", "key frames", Measure.Unit.COUNT);
  private static final Measure RECOVERIES =
      new Measure("recoveries", "recoveries", Measure.Unit.COUNT);
  private static final Measure LONGEST_DAMAGE =
      new Measure("longest_damage_ms", "longest damage", Measure.Unit.MILLISECONDS);

  /** Encoding takes about as long as decoding so many outputs. */
  private static final int ENCODING_WORK = 3;

  /** The first guess of the stream's share of the link. A poor one only costs a further try. */
  private static final double USUAL_STREAM_SHARE = 0.9;

  /** Makes the encoder's settings from those that a study varies. */
  public interface Encoder {
    EncoderSettings of(Contender contender, double bitrate, Duration latency);
  }

  @Override
  public Run run(Contender contender, SweepPoint setting, long seed, DoubleConsumer progress)
      throws IOException, InterruptedException {
    SenderSettings sender =
        delivery.sender(contender, setting).encodedRate(setting.get(SweepPoint.BITRATE)).build();
    int decoded = Math.min(Study.MAX_DECODED_RECEIVERS, setting.receivers());
    double step = 1.0 / (ENCODING_WORK + decoded);
    LiveSimulation.Outcome outcome =
        encode(contender, setting, seed, share -> progress.accept(share * ENCODING_WORK * step));
    List<ReceivedClip> pictures = outcome.result().pictures();
    // Receivers of an encoded stream conceal unless told not to.
    IntFunction<byte[]> output =
        receiver ->
            pictures
                .get(receiver)
                .concealed(sender.latency(), new Mending(Mending.MotionSources.ALL));
    SourceJudge judge = new SourceJudge(source, outcome.stream().bytes());
    Map<Measure, Double> scores = delivery.scores(outcome.result(), setting);
    for (int i = 0; i < decoded; i++) {
      PictureScore score = judge.judge(output.apply(i * setting.receivers() / decoded));
      scores.merge(Study.DECODED_INTACT, score.framesIntact() / decoded, Double::sum);
      scores.merge(Measure.PSNR, score.psnr() / decoded, Double::sum);
      progress.accept((ENCODING_WORK + i + 1) * step);
    }
    // These two compare with plain UDP, which says little of a stream that is made to fit.
    scores.remove(Measure.EXTRA_PACKETS);
    scores.remove(Measure.EXTRA_BYTES);
    scores.put(STREAM_RATE, (double) outcome.encoder().bytes() * Byte.SIZE / source.seconds());
    scores.put(LINK_RATE, linkRate(outcome));
    scores.put(KEY_FRAMES, (double) outcome.encoder().keyFrames());
    scores.put(RECOVERIES, (double) outcome.encoder().recoveries());
    int longest = pictures.stream().mapToInt(LiveExperiment::longestDamage).max().orElse(0);
    scores.put(LONGEST_DAMAGE, 1000 * longest / source.format().frameRate());
    return new Run(scores, output);
  }

  /** Returns the most frames in a row that a receiver does not have intact. */
  public static int longestDamage(ReceivedClip received) {
    BitSet damaged = received.clip().index().damagedFrames(received.lostTsPackets());
    return damaged.stream().map(frame -> damaged.nextClearBit(frame) - frame).max().orElse(0);
  }

  private LiveSimulation.Outcome encode(
      Contender contender, SweepPoint setting, long seed, DoubleConsumer progress)
      throws IOException, InterruptedException {
    double bitrate = setting.get(SweepPoint.BITRATE);
    if (!equalBytes) {
      return simulation(contender, setting, bitrate).run(seed, progress);
    }
    AtomicInteger tries = new AtomicInteger();
    return RateSearch.reaching(
        bitrate,
        USUAL_STREAM_SHARE * bitrate,
        rate -> {
          int done = tries.getAndIncrement();
          double ceiling = Math.max(MIN_BITRATE, Math.min(MAX_BITRATE, rate));
          return simulation(contender, setting, ceiling)
              .run(seed, share -> progress.accept((done + share) / RateSearch.MAX_TRIES));
        },
        this::linkRate);
  }

  private LiveSimulation simulation(Contender contender, SweepPoint setting, double ceiling) {
    SenderSettings sender = delivery.sender(contender, setting).encodedRate(ceiling).build();
    return new LiveSimulation(
        source,
        encoder.of(contender, ceiling, sender.latency()),
        sender,
        setting.receivers(),
        delivery.network(setting),
        delivery.fanout());
  }

  private double linkRate(LiveSimulation.Outcome outcome) {
    return outcome.result().frameBytes() * Byte.SIZE / source.seconds();
  }
}
