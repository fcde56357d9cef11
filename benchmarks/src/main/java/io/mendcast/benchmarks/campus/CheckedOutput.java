package io.mendcast.benchmarks.campus;

import com.google.common.hash.HashCode;
import com.google.common.hash.Hasher;
import com.google.common.hash.Hashing;
import io.mendcast.protocol.engine.PlayoutEvent;
import io.mendcast.protocol.message.Beacon;
import io.mendcast.protocol.message.Message;
import io.mendcast.protocol.message.Packet;
import io.mendcast.protocol.wire.Rejection;
import io.mendcast.protocol.wire.Wire;
import io.mendcast.selection.loss.LossModel;
import io.mendcast.transport.driver.PlayoutSink;
import java.util.ArrayList;
import java.util.List;

/** What one receiver put out: a digest, and when its gaps were. */
final class CheckedOutput implements PlayoutSink {
  private final Hasher digest = Hashing.crc32c().newHasher();
  private final List<Double> gapSeconds = new ArrayList<>();
  private int next = Beacon.FIRST_SEQUENCE;

  /** Returns a wire that loses datagrams: it hands the decoder an empty one, which is rejected. */
  static Wire lossy(LossModel.Channel loss) {
    Wire wire = Wire.plain();
    return new Wire() {
      @Override
      public byte[] encode(Message message) {
        return wire.encode(message);
      }

      @Override
      public Message decode(byte[] datagram) throws Rejection {
        return wire.decode(loss.drops() ? new byte[0] : datagram);
      }

      @Override
      public int parityOverheadBytes() {
        return wire.parityOverheadBytes();
      }
    };
  }

  @Override
  public void accept(PlayoutEvent event) {
    if (!(event instanceof PlayoutEvent.Play play)) {
      return;
    }
    Packet packet = play.packet();
    if (packet.sequence() != next) {
      gapSeconds.add((packet.sentMicros() - Beacon.FIRST_MICROS) / 1e6);
    }
    next = packet.sequence() + 1;
    digest.putBytes(packet.payload());
  }

  /** Returns, by the sender's clock, when the packet after each gap was sent. */
  List<Double> gapSeconds() {
    return gapSeconds;
  }

  /** Ends the output, and returns whether it equals a stream. */
  boolean equalsStream(HashCode stream) {
    return digest.hash().equals(stream);
  }
}
