package io.mendcast.transport.socket;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.net.InetSocketAddress;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

@Timeout(60)
class FullQueueTest {
  @Test
  void whatTheQueueHasNoRoomForIsCounted() throws IOException, InterruptedException {
    try (NetworkThread network = NetworkThread.start()) {
      UdpSocket socket = network.bind(new InetSocketAddress("127.0.0.1", 0));
      CompletableFuture<Void> resumed = new CompletableFuture<>();
      socket.thread().execute(resumed::join);

      for (int i = 0; i < 200; i++) {
        socket.send(new byte[1 << 15], socket.localAddress());
      }
      resumed.complete(null);

      // 4 MB hold 128 of them.
      assertThat(network.datagramsDropped()).isBetween(71L, 73L);
    }
  }
}
