package io.mendcast.api;

import static com.google.common.base.Preconditions.checkState;

import io.mendcast.codec.ts.Pacer;
import io.mendcast.codec.ts.TsFramer;
import io.mendcast.sender.Sender;
import io.mendcast.sender.settings.SenderSettings;
import io.mendcast.transport.Network;
import io.mendcast.transport.SenderDriver;
import io.mendcast.transport.UdpSocket;
import io.mendcast.vector.VectorKernel;
import java.io.Closeable;
import java.io.IOException;
import java.io.InputStream;
import java.io.InterruptedIOException;
import java.security.SecureRandom;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.Objects;
import java.util.Queue;
import java.util.concurrent.TimeUnit;

/**
 * Sends one MPEG-TS stream to a group, and repairs it on a thread of its own. One thread at a time
 * gives it the stream; any thread may call the other methods.
 */
public final class StreamSender implements Closeable {
  private static final int READ_BYTES = 16 * 1024;

  /** Beyond the latency, for which the sender stays to repair. */
  private static final Duration PATIENCE = Duration.ofSeconds(5);

  @SuppressWarnings("ArrayRecordComponent")
  private record Due(byte[] bytes, long streamNanos) {}

  private final Group group;
  private final Duration latency;
  private final Network network;
  private final Sender sender;
  private final SenderDriver driver;
  private volatile boolean closed;

  private StreamSender(Group group, SenderSettings settings, Network network) throws IOException {
    this.group = group;
    this.network = network;
    latency = settings.latency();
    UdpSocket socket = network.bind(group.anyPort(), group.nic);
    socket.setMulticastTtl(group.ttl);
    sender = new Sender(settings, group.wire(), new SecureRandom().nextLong());
    driver = SenderDriver.start(sender, socket);
  }

  /**
   * Opens a sender.
   *
   * @param latency from sending to playout, 20 ms to 30 s; one second suits most networks
   * @param repairBudget the most repair bytes, as a share of the stream's, such as 0.25
   */
  public static StreamSender open(Group group, Duration latency, double repairBudget)
      throws IOException, InterruptedException {
    SenderSettings settings = settings(group, latency, repairBudget);
    VectorKernel.install();
    Network network = Network.start();
    try {
      return new StreamSender(group, settings, network);
    } catch (IOException | RuntimeException e) {
      network.close();
      throw e;
    }
  }

  /** Sends the next bytes of a live stream now. They need not be whole TS packets. */
  public void write(byte[] bytes, int offset, int length) throws IOException, InterruptedException {
    Objects.checkFromIndexSize(offset, length, bytes.length);
    checkState(!closed, "the sender is closed");
    // This throws if the engine has failed.
    driver.await(Duration.ZERO);
    driver.write(bytes, offset, length);
  }

  /** Sends a recording in real time, by its own clock, and returns at its end. */
  public void play(InputStream recording) throws IOException, InterruptedException {
    Queue<Due> due = new ArrayDeque<>();
    Pacer pacer =
        new Pacer(
            (bytes, at, nanos) ->
                due.add(new Due(Arrays.copyOfRange(bytes, at, at + TsFramer.PACKET_BYTES), nanos)));
    TsFramer framer = new TsFramer(pacer);
    long startNanos = System.nanoTime();
    byte[] buffer = new byte[READ_BYTES];
    for (int count = recording.read(buffer); count >= 0; count = recording.read(buffer)) {
      framer.accept(buffer, 0, count);
      send(due, startNanos);
    }
    framer.finish();
    pacer.finish();
    send(due, startNanos);
  }

  /** Changes the repair budget, without a gap in the stream. */
  public void setRepairBudget(double share) {
    SenderSettings changed = settings(group, latency, share);
    driver.tell(() -> sender.reconfigure(changed));
  }

  /** Returns how many receivers have been heard lately, directly or through proxies. */
  public long receivers() {
    return driver.ask(sender::stats).receivers();
  }

  /** Announces the end of the stream, and stays for up to the latency to repair the last of it. */
  @Override
  public void close() throws IOException {
    closed = true;
    try (network) {
      driver.endInput();
      driver.await(latency.plus(PATIENCE));
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw new InterruptedIOException("interrupted while ending the stream to " + group);
    }
  }

  private void send(Queue<Due> due, long startNanos) throws IOException, InterruptedException {
    for (Due next = due.poll(); next != null; next = due.poll()) {
      TimeUnit.NANOSECONDS.sleep(startNanos + next.streamNanos - System.nanoTime());
      write(next.bytes, 0, next.bytes.length);
    }
  }

  private static SenderSettings settings(Group group, Duration latency, double repairBudget) {
    // An Ethernet MTU less the headers of IPv6 and UDP, which suits IPv4 too.
    return SenderSettings.builder(group.address)
        .latency(latency)
        .repairBudget(repairBudget)
        .maxDatagramBytes(1452)
        .build();
  }
}
