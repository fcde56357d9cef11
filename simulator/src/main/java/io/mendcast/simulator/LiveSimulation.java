package io.mendcast.simulator;

import io.mendcast.encoder.LiveEncoder;
import io.mendcast.encoder.settings.EncoderSettings;
import io.mendcast.encoder.settings.EncoderStats;
import io.mendcast.protocol.steering.Encoded;
import io.mendcast.sender.settings.SenderSettings;
import io.mendcast.simulator.picture.SourceVideo;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.function.DoubleConsumer;

/**
 * Runs the real encoder, a sender and its receivers on a virtual clock, on which encoding takes no
 * time. A seed gives the same result every time, with one build of the encoder's library.
 *
 * @param fanout how many children each proxy has, or 0 for no proxies
 */
public record LiveSimulation(
    SourceVideo source,
    EncoderSettings encoder,
    SenderSettings sender,
    int receivers,
    NetworkConditions network,
    int fanout) {
  /**
   * What a run gave.
   *
   * @param stream what the encoder made
   */
  public record Outcome(Clip stream, Result result, EncoderStats encoder) {}

  /** Runs to the source's end, telling {@code progress} the share done as it goes. */
  public Outcome run(long seed, DoubleConsumer progress) throws IOException {
    return run(seed, source.frames(), Set.of(), progress);
  }

  /**
   * Runs for so many frames, repeating the source as needed.
   *
   * @param joins the frames before each of which one more receiver joins
   */
  public Outcome run(long seed, int frames, Set<Integer> joins, DoubleConsumer progress)
      throws IOException {
    boolean payloads = receivers <= Scenario.MAX_RECEIVERS_WITH_PAYLOADS;
    VirtualGroup group = new VirtualGroup(sender, receivers, network, fanout, payloads, seed);
    List<byte[]> packets = new ArrayList<>();
    group.sender.tapPackets(packets::add);
    ByteArrayOutputStream stream = new ByteArrayOutputStream();
    ByteBuffer picture = ByteBuffer.allocateDirect(source.format().bytes());
    try (LiveEncoder live = LiveEncoder.open(encoder, source.format(), false, 1)) {
      for (int frame = 0; frame < frames; frame++) {
        long nowNanos = source.ticks(frame) * 100_000 / 9;
        group.clock().runUntil(nowNanos);
        if (joins.contains(frame)) {
          group.addReceiver();
        }
        source.read(frame % source.frames(), picture);
        Encoded encoded =
            live.encode(picture, source.ticks(frame), group.sender.guidance(nowNanos));
        stream.writeBytes(encoded.ts());
        group.sender.handleEncoded(encoded, nowNanos);
        group.senderHost.drain();
        progress.accept((double) frame / frames);
      }
      group.finish();
      progress.accept(1);
      Clip clip = Clip.of(stream.toByteArray());
      PacketRecorder recorder = new PacketRecorder(clip, payloads);
      packets.forEach(payload -> recorder.add(payload, sender.compact()));
      return new Outcome(clip, group.result(clip, recorder), live.stats());
    }
  }
}
