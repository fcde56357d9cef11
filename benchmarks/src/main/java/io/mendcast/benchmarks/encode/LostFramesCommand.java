package io.mendcast.benchmarks.encode;

import static io.mendcast.codec.ts.TsFramer.PACKET_BYTES;

import io.mendcast.codec.ts.PesHeader;
import io.mendcast.codec.ts.TsPacket;
import io.mendcast.encoder.LiveEncoder;
import io.mendcast.encoder.settings.EncoderSettings;
import io.mendcast.encoder.settings.Recovery;
import io.mendcast.protocol.steering.DamageNews;
import io.mendcast.protocol.steering.Guidance;
import io.mendcast.protocol.steering.RateAdvice;
import io.mendcast.simulator.picture.SourceVideo;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.concurrent.Callable;
import java.util.stream.IntStream;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

/** The ways of recovery by themselves: no repair, no concealment, and perfect reports. */
@Command(name = "frames", description = "Lose whole frames, at an equal rate of video.")
@SuppressWarnings("NullAway.Init") // picocli fills in the spec.
final class LostFramesCommand implements Callable<Integer> {
  private static final int FEEDBACK_FRAMES = 3;
  private static final int DECODED_RECEIVERS = 8;
  private static final int VIDEO_PID = 0x100;

  private record Scheme(Recovery recovery, int layers, int lanes) {}

  private record Column(String clip, double rate, int receivers, double loss) {}

  private static final Map<String, Scheme> SCHEMES = new LinkedHashMap<>();
  private static final Map<String, Column> COLUMNS = new LinkedHashMap<>();

  static {
    SCHEMES.put("none", new Scheme(Recovery.NONE, 1, 1));
    SCHEMES.put("keyframe", new Scheme(Recovery.KEYFRAME, 1, 1));
    SCHEMES.put("rps-nack", new Scheme(Recovery.RPS_NACK, 1, 1));
    SCHEMES.put("3-layers", new Scheme(Recovery.RPS_NACK, 3, 1));
    SCHEMES.put("2-lanes", new Scheme(Recovery.NONE, 1, 2));
    SCHEMES.put("rps-ack", new Scheme(Recovery.RPS_ACK, 1, 1));
    SCHEMES.put("auto", new Scheme(Recovery.AUTO, EncoderSettings.ANY_LAYERS, 1));
    COLUMNS.put("foreman-clean", new Column("foreman", 1e6, 1, 0));
    COLUMNS.put("foreman-8", new Column("foreman", 1e6, 8, 0.03));
    COLUMNS.put("foreman-32", new Column("foreman", 1e6, 32, 0.03));
    COLUMNS.put("soccer-8", new Column("soccer", 1e6, 8, 0.03));
    COLUMNS.put("static-clean", new Column("static", 2e5, 1, 0));
    COLUMNS.put("static-8", new Column("static", 2e5, 8, 0.03));
    COLUMNS.put("static-32", new Column("static", 2e5, 32, 0.03));
  }

  @Spec private CommandSpec spec;
  @Mixin private final Sources sources = new Sources();

  @Option(names = "--scheme", split = ",", description = "Default: ${DEFAULT-VALUE}.")
  private List<String> schemes = new ArrayList<>(SCHEMES.keySet());

  @Option(names = "--column", split = ",", description = "Default: ${DEFAULT-VALUE}.")
  private List<String> columns = new ArrayList<>(COLUMNS.keySet());

  @Option(names = "--runs", description = "Seeds for each cell. Default: ${DEFAULT-VALUE}.")
  private int runs = 3;

  @Override
  public Integer call() throws IOException, InterruptedException {
    for (String name : columns) {
      Column column = named(COLUMNS, name);
      try (SourceVideo source = sources.open(column.clip)) {
        for (String scheme : schemes) {
          Viewing viewing = measure(source, column, named(SCHEMES, scheme));
          spec.commandLine().getOut().printf("| %s | %s | %s |%n", name, scheme, viewing.cell());
        }
      }
    }
    return 0;
  }

  private static <T> T named(Map<String, T> all, String name) throws IOException {
    T found = all.get(name);
    if (found == null) {
      throw new IOException(name + " is unknown; choose from " + all.keySet());
    }
    return found;
  }

  private Viewing measure(SourceVideo source, Column column, Scheme scheme)
      throws IOException, InterruptedException {
    List<Viewing> viewings = new ArrayList<>();
    for (int seed = 1; seed <= (column.loss > 0 ? runs : 1); seed++) {
      SplittableRandom random = new SplittableRandom(seed);
      List<BitSet> losses = new ArrayList<>();
      while (losses.size() < column.receivers) {
        BitSet lost = new BitSet();
        // Without the first frame, there would be no picture to score.
        IntStream.range(1, source.frames())
            .forEach(frame -> lost.set(frame, random.nextDouble() < column.loss));
        losses.add(lost);
      }
      double guess = 1.02 * column.rate + 35_000;
      viewings.add(
          Viewing.atRate(source, column.rate, guess, rate -> run(source, scheme, rate, losses)));
    }
    return Viewing.mean(viewings);
  }

  private static Viewing.Run run(
      SourceVideo source, Scheme scheme, double rate, List<BitSet> losses) throws IOException {
    EncoderSettings settings =
        new EncoderSettings(
            rate, scheme.recovery, scheme.layers, scheme.lanes, Duration.ofMillis(100), true);
    List<byte[]> frames = new ArrayList<>();
    long[] firstTs = new long[source.frames() + 1];
    ByteBuffer picture = ByteBuffer.allocateDirect(source.format().bytes());
    try (LiveEncoder encoder = LiveEncoder.open(settings, source.format(), false, 1)) {
      for (int frame = 0; frame < source.frames(); frame++) {
        int told = frame - FEEDBACK_FRAMES;
        List<DamageNews.Loss> lost =
            IntStream.range(0, losses.size())
                .filter(receiver -> told >= 0 && losses.get(receiver).get(told))
                .mapToObj(who -> new DamageNews.Loss(who, firstTs[told], firstTs[told + 1] - 1, 1))
                .toList();
        DamageNews news =
            new DamageNews(true, lost, firstTs[Math.max(0, told + 1)], losses.size(), 0, 1);
        source.read(frame, picture);
        Guidance guidance = new Guidance(RateAdvice.UNLIMITED, news, 0);
        frames.add(encoder.encode(picture, source.ticks(frame), guidance).ts());
        firstTs[frame + 1] = firstTs[frame] + frames.get(frame).length / PACKET_BYTES;
      }
    }
    byte[] stream = without(frames, new BitSet());
    return new Viewing.Run(
        stream,
        () -> losses.stream().limit(DECODED_RECEIVERS).map(lost -> without(frames, lost)).toList(),
        videoBytes(stream) * Byte.SIZE / source.seconds());
  }

  private static byte[] without(List<byte[]> frames, BitSet lost) {
    ByteArrayOutputStream stream = new ByteArrayOutputStream();
    IntStream.range(0, frames.size())
        .filter(frame -> !lost.get(frame))
        .forEach(frame -> stream.writeBytes(frames.get(frame)));
    return stream.toByteArray();
  }

  private static double videoBytes(byte[] stream) {
    long bytes = 0;
    for (int at = 0; at < stream.length; at += PACKET_BYTES) {
      if (TsPacket.pid(stream, at) == VIDEO_PID) {
        int start = TsPacket.payloadStart(stream, at);
        start += TsPacket.startsUnit(stream, at) ? PesHeader.length(stream, start) : 0;
        bytes += at + PACKET_BYTES - start;
      }
    }
    return (double) bytes;
  }
}
