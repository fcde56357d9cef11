package io.mendcast.cli;

import io.mendcast.protocol.message.Message;
import io.mendcast.protocol.wire.Rejection;
import io.mendcast.protocol.wire.Wire;
import io.mendcast.receiver.ReceiverSettings;
import io.mendcast.runtime.channel.ReceiverChannel;
import io.mendcast.runtime.output.ConcealmentSwitch;
import io.mendcast.runtime.output.Output;
import io.mendcast.transport.endpoint.GroupSettings;
import io.mendcast.transport.endpoint.Interfaces;
import java.io.IOException;
import java.io.OutputStream;
import java.net.InetSocketAddress;
import java.util.List;
import java.util.Random;

/** The wire of a receiver in the test's own process, which loses a share of what arrives. */
final class LossyViewer implements Wire {
  private final Wire wire = Wire.plain();
  private final Random random = new Random(1);
  private final double loss;

  private LossyViewer(double loss) {
    this.loss = loss;
  }

  /** Returns the open receiver, which hears a group on the loopback interface. */
  static ReceiverChannel start(InetSocketAddress group, String name, double loss)
      throws IOException, InterruptedException {
    ReceiverChannel channel =
        new ReceiverChannel(
            new ReceiverChannel.Setup(
                GroupSettings.on(group, Interfaces.loopback(), 1),
                new ReceiverSettings(List.of(), name),
                /* proxyListen= */ null,
                sockets -> Output.stream(OutputStream.nullOutputStream(), "nowhere"),
                Output::ungated,
                ConcealmentSwitch.When.NEVER,
                /* stopAtEnd= */ false,
                (closer, unused) -> new LossyViewer(loss),
                /* awaitWarmUp= */ () -> {}));
    channel.open();
    return channel;
  }

  @Override
  public byte[] encode(Message message) {
    return wire.encode(message);
  }

  @Override
  public Message decode(byte[] datagram) throws Rejection {
    return wire.decode(random.nextDouble() < loss ? new byte[0] : datagram);
  }

  @Override
  public int parityOverheadBytes() {
    return wire.parityOverheadBytes();
  }
}
