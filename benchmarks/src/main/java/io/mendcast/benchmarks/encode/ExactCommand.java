package io.mendcast.benchmarks.encode;

import io.mendcast.codec.frames.Frame;
import io.mendcast.concealment.pes.Mending;
import io.mendcast.encoder.settings.EncoderSettings;
import io.mendcast.encoder.settings.Recovery;
import io.mendcast.encoder.settings.VideoCodec;
import io.mendcast.protocol.steering.DamageNews;
import io.mendcast.protocol.steering.Guidance;
import io.mendcast.protocol.steering.RateAdvice;
import io.mendcast.simulator.Clip;
import io.mendcast.simulator.ReceivedClip;
import io.mendcast.simulator.Rewrites;
import io.mendcast.simulator.picture.SourceJudge;
import io.mendcast.simulator.picture.SourceVideo;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.SplittableRandom;
import java.util.concurrent.Callable;
import java.util.function.ToIntFunction;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

/**
 * Whether HEVC is exact again in ffmpeg from the first frame that is coded after a loss has been
 * reported. With auto or layers, which may let damage stand, it is the first frame whose references
 * avoid the loss. Trials follow one another in one stream, so damage that stays also fails the
 * next.
 */
@Command(name = "exact", description = "Lose parts of an HEVC stream, and check each recovery.")
@SuppressWarnings("NullAway.Init") // picocli fills in the spec.
final class ExactCommand implements Callable<Integer> {
  private static final int DATAGRAM_PACKETS = 7;

  /** So many frames, at least, must be exact before the next trial begins. */
  private static final int CHECKED_FRAMES = 3;

  /** A joiner asks for a key frame this often, so that some of those are lost too. */
  private static final int JOINER_FRAMES = 45;

  private static final int PASS_FRAMES = 150;

  /** The share of pictures that are left out, as on a slow host. */
  private static final double LEFT_OUT = 0.04;

  /** The first frame that is hit, the last, and the next trial's first. */
  private record Trial(int hit, int lastHit, int end) {}

  @Spec private CommandSpec spec;
  @Mixin private final Sources sources = new Sources();

  @Option(names = "--recovery", description = "As for send. Default: rps-nack.")
  private String recovery = "rps-nack";

  @Option(names = "--layers", description = "As for send. Default: ${DEFAULT-VALUE}.")
  private int layers = 1;

  @Option(names = "--prepared", description = "Send a prepared recording.")
  private boolean prepared;

  @Option(
      names = "--all-conceal",
      description =
          "Tell the encoder that all receivers conceal, and require only that to be exact.")
  private boolean allConceal;

  @Option(names = "--clip", split = ",", description = "Default: ${DEFAULT-VALUE}.")
  private List<String> clips = new ArrayList<>(List.of("foreman", "soccer", "static"));

  @Option(names = "--bitrate", description = "In bit/s. Default: ${DEFAULT-VALUE}.")
  private double bitrate = 1e6;

  @Option(names = "--trials", description = "Over all clips. Default: ${DEFAULT-VALUE}.")
  private int trials = 200;

  @Option(names = "--seed", description = "Default: ${DEFAULT-VALUE}.")
  private long seed = 1;

  private int done;
  private int damaged;
  private int later;
  private int exact;
  private int exactConcealed;

  @Override
  public Integer call() throws IOException, InterruptedException {
    Recovery way =
        List.of(Recovery.values()).stream()
            .filter(each -> each.label().equals(recovery))
            .findAny()
            .orElseThrow(() -> new IOException(recovery + " is not a way of recovery"));
    EncoderSettings settings =
        new EncoderSettings(VideoCodec.HEVC, bitrate, way, layers, 1, EncodeCommand.LATENCY, false);
    SplittableRandom random = new SplittableRandom(seed);
    for (int clip = 0; clip < clips.size(); clip++) {
      try (SourceVideo source = sources.open(clips.get(clip))) {
        Path file = prepared ? HevcRun.prepare(source, bitrate) : null;
        int until = trials * (clip + 1) / clips.size();
        while (done < until) {
          pass(source, settings, file, random, until - done);
        }
      }
    }
    spec.commandLine()
        .getOut()
        .printf(
            "%s, %d layers%s: %d trials, %d with damage, %d recovered later as planned; exact in %d, and with concealment in %d%n",
            recovery,
            layers,
            prepared ? ", prepared" : "",
            done,
            damaged,
            later,
            exact,
            exactConcealed);
    return (allConceal || exact == done) && exactConcealed == done ? 0 : 1;
  }

  private void pass(
      SourceVideo source,
      EncoderSettings settings,
      @Nullable Path file,
      SplittableRandom random,
      int wanted)
      throws IOException {
    int frames = Math.min(source.frames(), PASS_FRAMES);
    int delay = random.nextInt(1, 8);
    int[] firstTs = new int[frames + 1];
    BitSet lost = new BitSet();
    List<Trial> planned = new ArrayList<>();
    List<Integer> hits = planHits(frames, delay, wanted, random, planned);
    if (planned.isEmpty()) {
      throw new IOException("a clip of " + frames + " frames is too short for a trial");
    }
    try (HevcRun run = new HevcRun(source, settings, file)) {
      int unreported = 0;
      for (int frame = 0; frame < planned.get(planned.size() - 1).end; frame++) {
        int checked = firstTs[Math.max(0, frame - delay + 1)];
        if (frame > 0 && !hits.contains(frame) && random.nextDouble() < LEFT_OUT) {
          run.next(null);
        } else {
          run.next(guidance(lost, unreported, checked, frame / JOINER_FRAMES));
          unreported = checked;
        }
        firstTs[frame + 1] = run.packets();
        if (hits.contains(frame)) {
          lose(lost, firstTs[frame], firstTs[frame + 1], random);
        }
      }
      judge(
          source,
          settings.recovery(),
          run.stream(),
          lost,
          planned,
          trial -> trial.lastHit + delay + (lost.get(firstTs[trial.lastHit + 1]) ? 1 : 0));
    }
  }

  /** Returns the frames that are hit. A third of the trials hit a second before the recovery. */
  private static List<Integer> planHits(
      int frames, int delay, int wanted, SplittableRandom random, List<Trial> planned) {
    List<Integer> hits = new ArrayList<>();
    for (int hit = random.nextInt(2, 8); planned.size() < wanted; ) {
      int second = random.nextInt(3) == 0 ? hit + random.nextInt(1, delay + 1) : hit;
      // A datagram may end in the next frame, whose loss is then reported a frame later.
      int end = second + 1 + delay + CHECKED_FRAMES + random.nextInt(2);
      if (end > frames) {
        break;
      }
      hits.addAll(List.of(hit, second));
      planned.add(new Trial(hit, second, end));
      hit = end;
    }
    return hits;
  }

  /** Loses a whole frame, a datagram that begins in it, or one of its TS packets. */
  private static void lose(BitSet lost, int from, int to, SplittableRandom random) {
    int start = random.nextInt(from, to);
    switch (random.nextInt(3)) {
      case 0 -> lost.set(from, to);
      case 1 -> lost.set(start, Math.min(to + 1, start + DATAGRAM_PACKETS));
      default -> lost.set(start);
    }
  }

  private Guidance guidance(BitSet lost, int from, int to, long keyFrameRequests) {
    List<DamageNews.Loss> losses =
        lost.get(0, to).stream()
            .filter(packet -> packet >= from)
            .mapToObj(packet -> new DamageNews.Loss(1, packet, packet, 1))
            .toList();
    DamageNews news = new DamageNews(true, losses, to, 1, 0, 1);
    return new Guidance(RateAdvice.UNLIMITED, news, keyFrameRequests, true, allConceal);
  }

  private void judge(
      SourceVideo source,
      Recovery way,
      byte[] stream,
      BitSet lost,
      List<Trial> planned,
      ToIntFunction<Trial> reported)
      throws IOException {
    SourceJudge judge = new SourceJudge(source, stream);
    ReceivedClip received = new ReceivedClip(Clip.of(stream), lost, Rewrites.none());
    BitSet wrong = judge.inexactFrames(received.bytes());
    BitSet wrongConcealed =
        judge.inexactFrames(
            received.concealed(EncodeCommand.LATENCY, new Mending(Mending.MotionSources.ALL)));
    BitSet leftDamaged =
        way == Recovery.AUTO || layers > 1 ? damagedByReferences(source, received) : new BitSet();
    for (Trial trial : planned) {
      int told = reported.applyAsInt(trial);
      int recovered = leftDamaged.nextClearBit(told);
      int end = Math.max(trial.end, recovered + 1);
      boolean sent = recovered < planned.get(planned.size() - 1).end;
      done++;
      later += recovered > told ? 1 : 0;
      damaged += wrong.get(trial.hit, recovered).isEmpty() ? 0 : 1;
      exact += sent && wrong.get(recovered, end).isEmpty() ? 1 : 0;
      exactConcealed += sent && wrongConcealed.get(recovered, end).isEmpty() ? 1 : 0;
    }
  }

  /** Returns the pictures whose frames depend on a lost one, by the headers that were sent. */
  private static BitSet damagedByReferences(SourceVideo source, ReceivedClip received) {
    List<Frame> frames = received.clip().index().frames();
    double ticksEach = (double) source.ticks(source.frames()) / source.frames();
    BitSet damaged = received.clip().index().damagedFrames(received.lostTsPackets());
    BitSet pictures = new BitSet();
    int next = 0;
    for (int at = 0; at < frames.size(); at++) {
      int picture =
          (int) Math.round((double) (frames.get(at).pts() - frames.get(0).pts()) / ticksEach);
      // A picture that was left out is no recovery, so it counts with the frame after it.
      pictures.set(next, picture + 1, damaged.get(at));
      next = picture + 1;
    }
    return pictures;
  }
}
