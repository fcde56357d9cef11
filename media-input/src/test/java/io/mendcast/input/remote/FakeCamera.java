package io.mendcast.input.remote;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.io.OutputStream;
import java.net.ServerSocket;
import java.net.Socket;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CopyOnWriteArrayList;
import javax.net.ssl.SSLServerSocket;

/** An RTSP camera on the loopback interface, with H.264 and G.711. It sends when it is told to. */
final class FakeCamera implements AutoCloseable {
  private static final String SDP =
      "v=0\r\ns=camera\r\nm=video 0 RTP/AVP 96\r\na=rtpmap:96 H264/90000\r\na=control:v\r\n"
          + "m=audio 0 RTP/AVP 0\r\na=control:a\r\n";

  private final ServerSocket server;
  private final List<String> requests = new CopyOnWriteArrayList<>();
  private final List<String> units;
  private final Gate gate;
  private final short[] sequence = new short[2];
  private Socket viewer;
  private int frames;
  private volatile String redirect = "";

  /** Every frame is the same key frame, which is given with its start codes. */
  FakeCamera(byte[] keyFrame, Gate gate, ServerSocket server) {
    this.gate = gate;
    this.server = server;
    units =
        Arrays.stream(new String(keyFrame, ISO_8859_1).split("\0?\0\0\1"))
            .filter(unit -> !unit.isEmpty())
            .toList();
  }

  String url(String password) {
    String scheme = server instanceof SSLServerSocket ? "rtsps" : "rtsp";
    return scheme + "://admin:" + password + "@127.0.0.1:" + server.getLocalPort() + "/s";
  }

  /** Returns the first line of each request so far. */
  List<String> requests() {
    return requests;
  }

  void redirectTo(String url) {
    redirect = url;
  }

  /** Answers viewers until one with the right password asks it to play. */
  void awaitViewer() throws IOException {
    for (viewer = server.accept(); !answerUntilGone(); viewer = server.accept()) {
      viewer.close();
    }
  }

  void send(int count, boolean withSound) throws IOException {
    for (int end = frames + count; frames < end; frames++) {
      for (int i = 0; i < units.size(); i++) {
        int marker = i == units.size() - 1 ? 0x80 : 0;
        put(0, marker | 96, frames * 3600, units.get(i).getBytes(ISO_8859_1));
      }
      if (withSound) {
        put(1, 0, frames * 320, new byte[320]);
      }
    }
  }

  void hangUp() throws IOException {
    viewer.shutdownOutput();
  }

  @Override
  public void close() throws IOException {
    server.close();
    if (viewer != null) {
      viewer.close();
    }
  }

  private boolean answerUntilGone() {
    try {
      return answer();
    } catch (IOException gone) {
      return false;
    }
  }

  private boolean answer() throws IOException {
    BufferedReader in = new BufferedReader(new InputStreamReader(viewer.getInputStream(), UTF_8));
    for (String request = in.readLine(); request != null; request = in.readLine()) {
      Map<String, String> headers = new HashMap<>();
      for (String line = in.readLine(); !line.isEmpty(); line = in.readLine()) {
        headers.put(line.split(": ", 2)[0], line.split(": ", 2)[1]);
      }
      requests.add(request);
      String[] words = request.split(" ", -1);
      boolean allowed = gate.admits(words[0], words[1], headers.get("Authorization"));
      String body = allowed && request.startsWith("DESCRIBE") ? SDP : "";
      String status =
          allowed
              ? "200 OK\r\nSession: 1"
              : "401 Unauthorized\r\nWWW-Authenticate: " + gate.challenge();
      if (!redirect.isEmpty()) {
        status = "302 Moved\r\nLocation: " + redirect;
      } else if (!headers.getOrDefault("Transport", "TCP").contains("TCP")) {
        status = "461 Unsupported Transport";
      }
      String reply =
          "RTSP/1.0 %s\r\nCSeq: %s\r\nTransport: %s\r\nContent-Length: %d\r\n\r\n%s"
              .formatted(
                  status, headers.get("CSeq"), headers.get("Transport"), body.length(), body);
      viewer.getOutputStream().write(reply.getBytes(UTF_8));
      if (allowed && request.startsWith("PLAY")) {
        return true;
      }
    }
    return false;
  }

  private void put(int track, int type, int time, byte[] payload) throws IOException {
    ByteBuffer packet = ByteBuffer.allocate(16 + payload.length);
    packet.put((byte) '$').put((byte) (2 * track)).putShort((short) (12 + payload.length));
    packet.put((byte) 0x80).put((byte) type).putShort(++sequence[track]).putInt(time).putInt(track);
    OutputStream out = viewer.getOutputStream();
    out.write(packet.put(payload).array());
  }
}
