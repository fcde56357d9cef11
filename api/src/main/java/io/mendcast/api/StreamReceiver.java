package io.mendcast.api;

import io.mendcast.receiver.Receiver;
import io.mendcast.receiver.ReceiverSettings;
import io.mendcast.transport.Network;
import io.mendcast.transport.Output;
import io.mendcast.transport.ReceiverDriver;
import io.mendcast.transport.UdpSocket;
import io.mendcast.vector.VectorKernel;
import java.io.Closeable;
import java.io.IOException;
import java.io.OutputStream;
import java.net.InetSocketAddress;
import java.security.SecureRandom;
import java.time.Duration;
import java.util.List;

/**
 * Receives one stream from a group and repairs it, on threads of its own. Any thread may ask it.
 */
public final class StreamReceiver implements Closeable {
  private final Network network;
  private final Receiver receiver;
  private final Output output;
  private final ReceiverDriver driver;

  private StreamReceiver(Group group, OutputStream out, ReceiverSettings settings, Network network)
      throws IOException {
    this.network = network;
    UdpSocket reports = network.bind(group.anyPort());
    UdpSocket stream = network.join(group.address, group.nic);
    receiver =
        new Receiver(settings, group.wire(), new SecureRandom().nextLong(), Network.nowNanos());
    output = Output.stream(out, "the output of " + group);
    driver = ReceiverDriver.start(receiver, stream, reports, output, true);
  }

  /**
   * Joins a group, and returns once it can hear it.
   *
   * @param out gets whole TS packets, each at its time, and is closed with the receiver. It may
   *     block without delaying repair; once 16 MB wait for it, packets are dropped.
   * @param proxies where reports go, best first; with none, to the sender
   */
  public static StreamReceiver open(Group group, OutputStream out, InetSocketAddress... proxies)
      throws IOException, InterruptedException {
    ReceiverSettings settings = new ReceiverSettings(List.of(proxies));
    VectorKernel.install();
    Network network = Network.start();
    try {
      return new StreamReceiver(group, out, settings, network);
    } catch (IOException | RuntimeException e) {
      network.close();
      throw e;
    }
  }

  /**
   * Waits until the sender has ended the stream and all of it has been played.
   *
   * @return false if the time ran out first
   * @throws IOException if the output has failed
   */
  public boolean awaitEnd(Duration timeout) throws IOException, InterruptedException {
    return driver.await(timeout);
  }

  /** Returns how many lost packets have been repaired in time. */
  public long packetsRecovered() {
    return driver.ask(receiver::stats).packetsRecovered();
  }

  /** Returns how many packets are missing from the output because repair did not reach them. */
  public long packetsLeftOut() {
    return driver.ask(receiver::stats).packetsLeftOut();
  }

  /** Leaves the group, writes what has been played, and closes the output. */
  @Override
  public void close() throws IOException {
    driver.close();
    network.close();
    output.close();
  }
}
