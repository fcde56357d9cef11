package io.mendcast.benchmarks.drills;

import com.google.common.net.HostAndPort;
import java.io.IOException;
import java.net.DatagramPacket;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.MulticastSocket;
import java.net.NetworkInterface;
import java.util.List;

/**
 * A process on a drill's third host, which has no key. It copies each datagram of one group to
 * another address. It binds to that host's address, so it cannot run outside the lab.
 */
final class Copier {
  /** It says so once it has copied this many, which is about three seconds of the demo clip. */
  private static final int MANY = 500;

  private static final int MAX_DATAGRAMS = 100_000;

  private Copier() {}

  /** Starts one, and returns when it has copied enough for a receiver to play some of it. */
  static void run(Testbed testbed, String group, String to)
      throws IOException, InterruptedException {
    List<String> command = DrillProgram.command(Copier.class, group, to);
    testbed.start(testbed.addHost("copies"), "copier", command).awaitSaid("copied", 1);
  }

  public static void main(String[] args) throws IOException {
    InetSocketAddress group = address(args[0]);
    InetSocketAddress to = address(args[1]);
    InetAddress own = InetAddress.getByName(Testbed.IPV4_PREFIX + 3);
    try (MulticastSocket out = new MulticastSocket(new InetSocketAddress(own, 0));
        MulticastSocket in = new MulticastSocket(group)) {
      NetworkInterface nic = NetworkInterface.getByInetAddress(own);
      out.setNetworkInterface(nic);
      in.joinGroup(group, nic);
      byte[] bytes = new byte[2048];
      for (int copied = 1; copied <= MAX_DATAGRAMS; copied++) {
        DatagramPacket heard = new DatagramPacket(bytes, bytes.length);
        in.receive(heard);
        out.send(new DatagramPacket(bytes, heard.getLength(), to));
        if (copied == MANY) {
          System.out.println("copied");
        }
      }
    }
  }

  private static InetSocketAddress address(String text) {
    HostAndPort parsed = HostAndPort.fromString(text);
    return new InetSocketAddress(parsed.getHost(), parsed.getPort());
  }
}
