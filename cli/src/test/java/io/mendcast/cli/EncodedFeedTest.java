package io.mendcast.cli;

import static io.mendcast.cli.Mendcast.assertSucceeds;
import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import io.mendcast.codec.StreamIndex;
import io.mendcast.codec.ts.TrackEntry;
import io.mendcast.codec.ts.TsMuxer;
import io.mendcast.codec.ts.TsPacket;
import io.mendcast.testkit.Needs;
import io.mendcast.testkit.Slow;
import java.io.IOException;
import java.io.InputStream;
import java.net.DatagramPacket;
import java.net.DatagramSocket;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.api.io.TempDir;

/** {@code send --encode} of a live feed, as a user runs it. */
@Slow
@Timeout(value = 90, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
class EncodedFeedTest {
  private static final Path CLIP =
      Needs.checkout().resolve("concealment/src/test/resources/io/mendcast/concealment/cabac.ts");

  private static final InetAddress LOOPBACK = InetAddress.getLoopbackAddress();
  private static final int VIDEO_PID = 0x100;

  /** A PES packet without a time. */
  private static final byte[] KLV = HexFormat.of().parseHex("000001bd0009840000060e2b34020b");

  @RegisterExtension final Mendcast mendcast = new Mendcast();
  @TempDir Path folder;
  private final int inputPort = Mendcast.freePort();

  @Test
  void dataIsCarriedAndTablesAloneRaiseTheAlert() throws Exception {
    Needs.ffmpegDecoders("h264");
    Needs.library("libx264.so.164");
    Path output = folder.resolve("out.ts");
    int statusPort = freeTcpPort();
    Process receiver = mendcast.ready("receive", "--exit-on-end", "--output=" + output);
    String input = "--input=udp://127.0.0.1:" + inputPort;
    Process sender = mendcast.ready("send", input, "--encode=h264", "--status=" + statusPort);
    TsMuxer muxer = new TsMuxer(0x1B, null);
    muxer.listTracks(null, List.of(new TrackEntry(6, "05044b4c5641")));

    try (DatagramSocket socket = new DatagramSocket(0, LOOPBACK)) {
      feedClip(socket, muxer);
      Mendcast.awaitLine(sender, "taking PID 256 (h264); copying PID 258 (metadata)");
      String metrics = "";
      while (!metrics.contains("cause=\"input-unusable\"")
          || !metrics.matches("(?s).*\nmendcast_silent_seconds\\{[^}]*} [1-9].*")
          || !metrics.matches("(?s).*\nmendcast_frames_encoded_total\\{[^}]*} [1-9]\\d.*")) {
        muxer.writeTables(0, true);
        send(socket, muxer.take());
        Thread.sleep(100);
        metrics = metrics(statusPort);
      }
    }
    sender.toHandle().destroy();
    assertSucceeds(sender);
    assertSucceeds(receiver);

    byte[] ts = Files.readAllBytes(output);
    assertThat(StreamIndex.of(ts).frames()).isNotEmpty();
    assertThat(new String(ts, ISO_8859_1)).contains("KLVA", new String(KLV, ISO_8859_1));
  }

  /** Sends the clip's video, with the muxer's tables and a packet of data for each picture. */
  private void feedClip(DatagramSocket socket, TsMuxer muxer)
      throws IOException, InterruptedException {
    byte[] clip = Files.readAllBytes(CLIP);
    for (int at = 0; at < clip.length; at += 188) {
      if (TsPacket.pid(clip, at) == VIDEO_PID) {
        if (TsPacket.startsUnit(clip, at)) {
          muxer.writeTables(0, true);
          muxer.writeData(0, KLV, 0);
          send(socket, muxer.take());
          Thread.sleep(10);
        }
        send(socket, Arrays.copyOfRange(clip, at, at + 188));
      }
    }
  }

  private void send(DatagramSocket socket, byte[] bytes) throws IOException {
    socket.send(new DatagramPacket(bytes, bytes.length, LOOPBACK, inputPort));
  }

  private static String metrics(int port) throws IOException {
    try (InputStream in =
        URI.create("http://127.0.0.1:" + port + "/metrics").toURL().openStream()) {
      return new String(in.readAllBytes(), ISO_8859_1);
    }
  }

  private static int freeTcpPort() throws IOException {
    try (ServerSocket socket = new ServerSocket(0, 1, LOOPBACK)) {
      return socket.getLocalPort();
    }
  }
}
