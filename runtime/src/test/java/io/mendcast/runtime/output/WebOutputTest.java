package io.mendcast.runtime.output;

import static io.mendcast.codec.ts.TsFramer.PACKET_BYTES;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.mendcast.protocol.engine.PlayoutEvent;
import io.mendcast.testkit.TestClip;
import io.mendcast.transport.endpoint.Endpoint;
import io.mendcast.transport.http.AllowedOrigins;
import io.mendcast.transport.socket.Addresses;
import io.mendcast.web.WebChannel;
import java.io.IOException;
import java.io.InputStream;
import java.net.InetSocketAddress;
import java.net.Proxy;
import java.net.URI;
import java.util.Arrays;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

@Timeout(60)
class WebOutputTest {
  @Test
  void aNewSenderIsADiscontinuityInHlsAlthoughItsTimestampsFollowOn() throws IOException {
    InetSocketAddress address = Addresses.freeOnLoopback();
    byte[] clip = TestClip.bytes();
    int half = clip.length / PACKET_BYTES / 2 * PACKET_BYTES;
    WebChannel.Label label = new WebChannel.Label("", 1);
    try (WebOutput output =
        new WebOutput(WebChannel.open(new Endpoint.Web(address, ""), label, AllowedOrigins.NONE))) {
      output.write(Arrays.copyOf(clip, half));
      output.observe(new PlayoutEvent.SessionStart(false));
      output.write(Arrays.copyOfRange(clip, half, clip.length));

      String playlist = fetch(address, fetch(address, "live.m3u8").lines().toList().get(2));
      assertThat(playlist).containsOnlyOnce(".ts\n#EXT-X-DISCONTINUITY\n");
    }
  }

  private static String fetch(InetSocketAddress address, String path) throws IOException {
    URI uri = URI.create("http://" + Addresses.format(address) + "/" + path);
    try (InputStream in = uri.toURL().openConnection(Proxy.NO_PROXY).getInputStream()) {
      return new String(in.readAllBytes(), UTF_8);
    }
  }
}
