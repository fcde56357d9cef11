package io.mendcast.example;

import io.mendcast.api.Group;
import io.mendcast.api.StreamReceiver;
import io.mendcast.api.StreamSender;
import java.io.IOException;
import java.io.InputStream;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.NetworkInterface;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;

/** Sends a file to a receiver on this host: {@code Copy IN.ts OUT.ts PORT}. */
public final class Copy {
  private Copy() {}

  public static void main(String[] args) throws IOException, InterruptedException {
    NetworkInterface loopback = NetworkInterface.getByInetAddress(InetAddress.getLoopbackAddress());
    int port = Integer.parseInt(args[2]);
    Group group = Group.of(new InetSocketAddress("239.255.77.9", port), loopback);

    try (InputStream in = Files.newInputStream(Path.of(args[0]));
        StreamReceiver receiver =
            StreamReceiver.open(group, Files.newOutputStream(Path.of(args[1])))) {
      try (StreamSender sender = StreamSender.open(group, Duration.ofSeconds(1), 0.25)) {
        sender.play(in);
      }
      receiver.awaitEnd(Duration.ofSeconds(10));
      System.out.println(receiver.packetsLeftOut() + " packets were left out");
    }
  }
}
