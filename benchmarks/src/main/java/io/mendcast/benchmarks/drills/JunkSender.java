package io.mendcast.benchmarks.drills;

import io.mendcast.benchmarks.lab.Host;
import io.mendcast.benchmarks.lab.LabProcess;
import io.mendcast.benchmarks.lab.Lan;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.NetworkInterface;
import java.net.StandardProtocolFamily;
import java.net.StandardSocketOptions;
import java.nio.ByteBuffer;
import java.nio.channels.DatagramChannel;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.concurrent.locks.LockSupport;

/**
 * A process on a drill's third host. It records the start of what the group carries, and sends junk
 * to the group and to {@link Testbed#REPORTS}. It binds to that host's address, so it cannot run
 * outside the lab.
 */
final class JunkSender {
  private static final int RECORDED = 400;
  private static final int MAX_BYTES = 1472;
  private static final int MAX_SECONDS = 300;

  private final SplittableRandom random = new SplittableRandom(1);
  private final List<byte[]> recording = new ArrayList<>();
  private final boolean replays;
  private int replayed;

  private JunkSender(boolean replays) {
    this.replays = replays;
  }

  /**
   * Starts one that sends so many datagrams a second to the group, and as many to the sender.
   *
   * @param replays whether some are exact copies, which only a key can keep out
   */
  static LabProcess start(Testbed testbed, int perSecond, boolean replays)
      throws IOException, InterruptedException {
    List<String> command = DrillProgram.command(JunkSender.class, "" + perSecond, "" + replays);
    Host host = testbed.addHost("junk");
    testbed.lan.count(host, "grouped", "ip daddr " + Lan.GROUP);
    LabProcess process = testbed.start(host, "junk", command);
    process.awaitSaid("ready", 1);
    return process;
  }

  public static void main(String[] args) throws IOException {
    new JunkSender(Boolean.parseBoolean(args[1])).run(Integer.parseInt(args[0]));
  }

  private void run(int perSecond) throws IOException {
    InetSocketAddress group = new InetSocketAddress(Lan.GROUP, Testbed.PORT);
    InetSocketAddress sender = new InetSocketAddress(Testbed.IPV4_PREFIX + 1, Testbed.PORT + 1);
    InetAddress own = InetAddress.getByName(Testbed.IPV4_PREFIX + 3);
    try (DatagramChannel out = DatagramChannel.open(StandardProtocolFamily.INET);
        DatagramChannel in = DatagramChannel.open(StandardProtocolFamily.INET)) {
      out.bind(new InetSocketAddress(own, 0)).configureBlocking(false);
      NetworkInterface nic = NetworkInterface.getByInetAddress(own);
      out.setOption(StandardSocketOptions.IP_MULTICAST_IF, nic);
      out.setOption(StandardSocketOptions.IP_MULTICAST_LOOP, false);
      in.bind(group).join(group.getAddress(), nic);
      in.configureBlocking(false);
      System.out.println("ready");

      long startNanos = System.nanoTime();
      for (long sent = 0; sent < (long) MAX_SECONDS * perSecond; sent++) {
        LockSupport.parkNanos(startNanos + sent * 1_000_000_000 / perSecond - System.nanoTime());
        record(in);
        byte[] junk = next();
        out.send(ByteBuffer.wrap(junk), group);
        out.send(ByteBuffer.wrap(junk), sender);
      }
    }
  }

  private void record(DatagramChannel in) throws IOException {
    if (recording.size() < RECORDED) {
      ByteBuffer heard = ByteBuffer.allocate(MAX_BYTES);
      if (in.receive(heard) != null) {
        recording.add(Arrays.copyOf(heard.array(), heard.position()));
        if (recording.size() == RECORDED) {
          System.out.println("recorded");
        }
      }
    }
  }

  /** Returns noise, or a real datagram: cut, with a bit flipped, only its start, or as it was. */
  private byte[] next() {
    byte[] noise = new byte[random.nextInt(MAX_BYTES + 1)];
    random.nextBytes(noise);
    if (recording.isEmpty()) {
      return noise;
    }
    byte[] real = recording.get(random.nextInt(recording.size())).clone();
    int at = random.nextInt(real.length);
    return switch (random.nextInt(replays ? 5 : 4)) {
      case 0 -> noise;
      case 1 -> Arrays.copyOf(real, at);
      case 2 -> {
        real[at] ^= (byte) (1 << random.nextInt(Byte.SIZE));
        yield real;
      }
      case 3 -> {
        System.arraycopy(real, 0, noise, 0, Math.min(2, noise.length));
        yield noise;
      }
      default -> recording.get(replayed++ % recording.size());
    };
  }
}
