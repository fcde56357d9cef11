package io.mendcast.benchmarks.conceal;

import com.google.common.io.MoreFiles;
import com.google.common.io.RecursiveDeleteOption;
import io.mendcast.codec.frames.Frame;
import io.mendcast.concealment.pes.Mending;
import io.mendcast.selection.loss.LossModel;
import io.mendcast.simulator.Clip;
import io.mendcast.simulator.ReceivedClip;
import io.mendcast.simulator.Rewrites;
import io.mendcast.simulator.picture.Judge;
import io.mendcast.simulator.picture.VideoDecoder;
import java.io.Closeable;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.Map;

/** A clip, the losses that can befall it, and what a decoder then shows. */
final class Viewing implements Closeable {
  static final Duration LATENCY = Duration.ofSeconds(1);

  private static final int DATAGRAM_PACKETS = 7;
  private static final double MAX_DECIBELS = 45;

  private final Path folder = Files.createTempDirectory("mendcast-conceal");
  private final Path scratch = folder.resolve("output.ts");
  private final Judge judge;

  Viewing(Clip clip, VideoDecoder decoder) throws IOException {
    try {
      judge = Judge.of(Files.write(folder.resolve("original.ts"), clip.bytes()), decoder);
    } catch (IOException e) {
      deleteFolder();
      throw e;
    }
  }

  /**
   * Loses datagrams, with no repair. Those that start the first frame and the last are spared,
   * since nothing tells a receiver of frames before the one or after the other.
   */
  static ReceivedClip withLosses(Clip clip, LossModel model, long seed) {
    List<Frame> frames = clip.index().frames();
    long from = frames.isEmpty() ? 0 : frames.get(0).firstPacket() + DATAGRAM_PACKETS;
    long to = frames.isEmpty() ? clip.tsPackets() : frames.get(frames.size() - 1).firstPacket();
    LossModel.Channel channel = model.channel(seed);
    BitSet lost = new BitSet();
    for (int packet = 0; packet + DATAGRAM_PACKETS <= to; packet += DATAGRAM_PACKETS) {
      lost.set(packet, packet + DATAGRAM_PACKETS, channel.drops() && packet >= from);
    }
    return without(clip, lost);
  }

  static ReceivedClip without(Clip clip, BitSet lostTsPackets) {
    return new ReceivedClip(clip, lostTsPackets, new Rewrites(Map.of(), new BitSet()));
  }

  static byte[] concealed(ReceivedClip received) {
    return received.concealed(LATENCY, new Mending(Mending.MotionSources.ALL));
  }

  /** Returns each frame's Y-PSNR against the decode without loss, capped at 45 dB. */
  double[] decibels(byte[] output) throws IOException {
    return judge.judge(Files.write(scratch, output)).framePsnr().stream()
        .mapToDouble(psnr -> Math.min(MAX_DECIBELS, Judge.withoutCodingError(psnr)))
        .toArray();
  }

  /** Returns the luma of all pictures as ffmpeg decodes them, end to end. */
  byte[] luma(byte[] output) throws IOException {
    Path raw = folder.resolve("luma");
    Footage.ffmpeg(
        List.of("-i", Files.write(scratch, output).toString()),
        "-vf extractplanes=y -f rawvideo",
        raw);
    return Files.readAllBytes(raw);
  }

  double meanDecibels(byte[] output) throws IOException {
    return Arrays.stream(decibels(output)).average().orElseThrow();
  }

  @Override
  public void close() throws IOException {
    try (judge) {
      deleteFolder();
    }
  }

  private void deleteFolder() throws IOException {
    MoreFiles.deleteRecursively(folder, RecursiveDeleteOption.ALLOW_INSECURE);
  }
}
