package io.mendcast.input.remote;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.net.InetAddresses;
import java.io.DataInputStream;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.net.URI;
import java.util.List;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

@Timeout(value = 60, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
class RtspRelayTest {
  private static final InetAddress LOOPBACK = InetAddresses.forString("127.0.0.1");

  @ParameterizedTest
  @CsvSource({"/live, /track1, /live/track1", "/live/, /track1, /live/track1", "/, '', /"})
  void aRequestGetsTheCamerasUrl(String path, String asked, String sent) throws IOException {
    try (ServerSocket server = new ServerSocket(0, 1, LOOPBACK)) {
      String address = "rtsp://127.0.0.1:" + server.getLocalPort();
      SourceUrl url = SourceUrl.readings(address + path).get(0);
      try (RtspRelay relay = RtspRelay.open(url, Trust.of(null));
          Socket camera = server.accept();
          Socket ffmpeg = new Socket(LOOPBACK, URI.create(relay.root()).getPort())) {
        new Message("SETUP " + relay.root() + asked + " RTSP/1.0", List.of("CSeq: 1"), "")
            .writeTo(ffmpeg.getOutputStream());

        assertThat(Message.read(new DataInputStream(camera.getInputStream())).word(1))
            .isEqualTo(address + sent);
      }
    }
  }
}
