package io.mendcast.api;

import io.mendcast.receiver.ReceiverSettings;
import io.mendcast.runtime.channel.ReceiverChannel;
import io.mendcast.runtime.output.Output;
import io.mendcast.runtime.output.WithoutBacklog;
import io.mendcast.vector.VectorKernel;
import java.io.Closeable;
import java.io.IOException;
import java.io.OutputStream;
import java.net.InetSocketAddress;
import java.time.Duration;
import java.util.List;

/**
 * Receives one stream from a group and repairs it, on threads of its own. Any thread may ask it.
 */
public final class StreamReceiver implements Closeable {
  private final ReceiverChannel channel;

  private StreamReceiver(ReceiverChannel channel) {
    this.channel = channel;
  }

  /** Joins a group with {@link StreamOptions#defaults}, as the other {@code open} does. */
  public static StreamReceiver open(Group group, OutputStream out, InetSocketAddress... proxies)
      throws IOException, InterruptedException {
    return open(group, out, StreamOptions.defaults(), proxies);
  }

  /**
   * Joins a group, and returns once it can hear it.
   *
   * @param out gets whole TS packets, each at its time, and is closed with the receiver. It may
   *     block without delaying repair; once 16 MB wait for it, packets are dropped.
   * @param proxies where reports go, best first; with none, to the sender
   */
  public static StreamReceiver open(
      Group group, OutputStream out, StreamOptions options, InetSocketAddress... proxies)
      throws IOException, InterruptedException {
    ReceiverChannel channel =
        new ReceiverChannel(
            new ReceiverChannel.Setup(
                group.settings(),
                new ReceiverSettings(List.of(proxies)),
                /* proxyListen= */ null,
                sockets -> Output.stream(out, "the output of " + group),
                output -> new WithoutBacklog(output.ungated()),
                options.concealment(),
                /* stopAtEnd= */ true,
                group.wires(),
                /* awaitWarmUp= */ () -> {}));
    VectorKernel.install();
    channel.open();
    return new StreamReceiver(channel);
  }

  /**
   * Waits until the sender has ended the stream and all of it has been played.
   *
   * @return false if the time ran out first
   * @throws IOException if the output has failed
   */
  public boolean awaitEnd(Duration timeout) throws IOException, InterruptedException {
    return channel.awaitEnd(timeout);
  }

  /** Returns how many lost packets have been repaired in time. */
  public long packetsRecovered() {
    return channel.stats().packetsRecovered();
  }

  /** Returns how many packets are missing from the output because repair did not reach them. */
  public long packetsLeftOut() {
    return channel.stats().packetsLeftOut();
  }

  /** Leaves the group, writes what has been played, and closes the output. */
  @Override
  public void close() throws IOException {
    channel.close();
  }
}
