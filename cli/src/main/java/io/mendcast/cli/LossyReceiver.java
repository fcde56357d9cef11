package io.mendcast.cli;

import io.mendcast.protocol.engine.Datagram;
import io.mendcast.protocol.engine.ReceivingEngine;
import io.mendcast.protocol.message.Packet;
import io.mendcast.protocol.wire.Wire;
import io.mendcast.receiver.Receiver;
import io.mendcast.receiver.ReceiverSettings;
import io.mendcast.selection.loss.LossModel;
import java.net.InetSocketAddress;
import org.jspecify.annotations.Nullable;

/** A receiver that loses a share of all that reaches it, as if it sat behind a bad link. */
final class LossyReceiver implements ReceivingEngine {
  private final Receiver receiver;
  private final LossModel.Channel link;

  LossyReceiver(double loss, long seed, long nowNanos) {
    receiver = new Receiver(ReceiverSettings.DEFAULT, Wire.plain(), seed, nowNanos);
    link = LossModel.independent(loss).channel(seed);
  }

  @Override
  public void handleDatagram(byte[] datagram, InetSocketAddress from, long nowNanos) {
    if (!link.drops()) {
      receiver.handleDatagram(datagram, from, nowNanos);
    }
  }

  @Override
  public void handleWake(long nowNanos) {
    receiver.handleWake(nowNanos);
  }

  @Override
  public @Nullable Datagram pollDatagram() {
    return receiver.pollDatagram();
  }

  @Override
  public @Nullable Packet pollOutput() {
    return receiver.pollOutput();
  }

  @Override
  public long nextWakeNanos() {
    return receiver.nextWakeNanos();
  }

  @Override
  public boolean isFinished() {
    return receiver.isFinished();
  }
}
