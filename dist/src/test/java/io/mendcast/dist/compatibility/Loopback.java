package io.mendcast.dist.compatibility;

import java.io.IOException;
import java.net.DatagramPacket;
import java.net.DatagramSocket;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.MulticastSocket;
import java.net.NetworkInterface;
import java.net.ServerSocket;
import java.net.SocketException;
import java.net.StandardSocketOptions;
import java.util.Arrays;
import java.util.HashSet;
import java.util.Set;

/** Addresses and sockets on the loopback interface, which no traffic of these tests leaves. */
final class Loopback {
  static final String HOST = "127.0.0.1";
  static final InetAddress ADDRESS = new InetSocketAddress(HOST, 0).getAddress();

  private static final int MAX_DATAGRAM_BYTES = 65_536;

  /** The system may offer a port again while the process that is to use it still starts. */
  private static final Set<Integer> HANDED_OUT = new HashSet<>();

  private Loopback() {}

  static InetSocketAddress newGroup() throws IOException {
    return new InetSocketAddress("239.255.77.9", freePort());
  }

  /** Returns a {@code HOST:PORT} that is free for both TCP and UDP. */
  static String newAddress() throws IOException {
    return HOST + ":" + freePort();
  }

  /** Returns the flags that put a sender or a receiver in a group. */
  static String flags(InetSocketAddress group) {
    return "--group %s:%d --interface %s".formatted(group.getHostString(), group.getPort(), HOST);
  }

  /** Returns a socket to send to groups with. */
  static DatagramSocket sender() throws IOException {
    DatagramSocket socket = new DatagramSocket(0, ADDRESS);
    return socket.setOption(StandardSocketOptions.IP_MULTICAST_IF, networkInterface());
  }

  static MulticastSocket join(InetSocketAddress group) throws IOException {
    MulticastSocket socket = new MulticastSocket(group);
    socket.joinGroup(group, networkInterface());
    return socket;
  }

  static byte[] receive(DatagramSocket socket) throws IOException {
    DatagramPacket packet = new DatagramPacket(new byte[MAX_DATAGRAM_BYTES], MAX_DATAGRAM_BYTES);
    socket.receive(packet);
    return Arrays.copyOf(packet.getData(), packet.getLength());
  }

  static void send(DatagramSocket socket, byte[] datagram, InetSocketAddress to)
      throws IOException {
    socket.send(new DatagramPacket(datagram, datagram.length, to));
  }

  private static NetworkInterface networkInterface() throws SocketException {
    return NetworkInterface.getByInetAddress(ADDRESS);
  }

  private static int freePort() throws IOException {
    while (true) {
      try (ServerSocket tcp = new ServerSocket(0, 1, ADDRESS)) {
        int port = tcp.getLocalPort();
        if (HANDED_OUT.add(port) && isFreeForUdp(port)) {
          return port;
        }
      }
    }
  }

  private static boolean isFreeForUdp(int port) {
    try (DatagramSocket udp = new DatagramSocket(port, ADDRESS)) {
      return udp.isBound();
    } catch (SocketException taken) {
      return false;
    }
  }
}
