package io.mendcast.cli;

import io.mendcast.codec.CleanStart;
import io.mendcast.protocol.message.Packet;
import io.mendcast.transport.Network;
import io.mendcast.transport.Output;
import io.mendcast.transport.OutputStats;
import java.io.IOException;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Starts an output at tables and a key frame after a late join or an outage. A stream that is heard
 * from its start passes untouched.
 */
final class GatedOutput implements Output {
  private static final Logger LOG = LoggerFactory.getLogger(GatedOutput.class);

  /** Over a shorter gap a player does better to conceal than to wait, silent, for a key frame. */
  private static final int OUTAGE_MICROS = 1_000_000;

  /** Fewer are a plain loss that fell into a pause of the input. */
  private static final int OUTAGE_PACKETS = 32;

  private final Output output;
  private final BooleanSupplier joinedLate;
  private @Nullable Packet last;
  private @Nullable CleanStart gate;

  /** It asks {@code joinedLate} at the first packet of each session. */
  GatedOutput(Output output, BooleanSupplier joinedLate) {
    this.output = output;
    this.joinedLate = joinedLate;
  }

  @Override
  public void write(Packet packet) throws IOException {
    follow(packet);
    if (gate == null) {
      output.write(packet);
      return;
    }
    for (byte[] piece : gate.accept(packet.payload(), Network.nowNanos())) {
      gate = null;
      output.write(new Packet(packet.sequence(), packet.sentMicros(), piece));
    }
  }

  @Override
  public OutputStats stats() {
    return output.stats();
  }

  @Override
  public void close() throws IOException {
    output.close();
  }

  private void follow(Packet packet) {
    Packet before = last;
    last = packet;
    // Numbers only go back when a sender has started anew.
    if (before == null || packet.sequence() - before.sequence() <= 0) {
      gate = null;
      if (joinedLate.getAsBoolean()) {
        hold("joined in mid-stream");
      }
    } else if (packet.sequence() - before.sequence() > OUTAGE_PACKETS
        && Math.abs(packet.sentMicros() - before.sentMicros()) >= OUTAGE_MICROS) {
      hold("the stream is back after an outage");
    }
  }

  private void hold(String why) {
    LOG.info("{}; the output starts at the next key frame", why);
    gate = new CleanStart();
  }
}
