package io.mendcast.input.remote;

import com.google.common.net.HostAndPort;
import com.google.common.net.InetAddresses;
import io.mendcast.input.ffmpeg.FfmpegRun;
import java.io.BufferedInputStream;
import java.io.DataInputStream;
import java.io.EOFException;
import java.io.IOException;
import java.io.OutputStream;
import java.net.Inet6Address;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.Socket;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * Carries one RTSP connection (RFC 2326) between ffmpeg and a camera. Requests get the camera's URL
 * and the password. A 401 goes on to ffmpeg, which repeats its request once.
 */
final class RtspRelay extends Relay {
  private static final int PORT = 554;
  private static final int TLS_PORT = 322;

  private final SourceUrl url;
  private final Socket camera;
  private final Login login;
  private volatile boolean sentPassword;
  private volatile boolean playing;
  private boolean answered;
  private volatile @Nullable String redirect;

  private RtspRelay(SourceUrl url, Socket camera) throws IOException {
    // ffmpeg opens its UDP ports in the IP version of this address.
    super("rtsp", InetAddresses.forString(needsIpv6(url, camera) ? "::1" : "127.0.0.1"));
    this.url = url;
    this.camera = camera;
    login = new Login(url);
  }

  /** Connects to the camera. */
  static RtspRelay open(SourceUrl url, Trust trust) throws IOException {
    trust.admit(url);
    HostAndPort address = url.hostAndPort().withDefaultPort(url.hasTls() ? TLS_PORT : PORT);
    Socket plain = connect(address);
    try {
      plain.setTcpNoDelay(true);
      plain.setSoTimeout(TIMEOUT_MILLIS);
      Socket camera = url.hasTls() ? trust.secure(plain, address.getHost()) : plain;
      camera.setSoTimeout(0);
      RtspRelay relay = new RtspRelay(url, camera);
      relay.start();
      return relay;
    } catch (IOException e) {
      plain.close();
      throw e;
    }
  }

  /** Tells whether ffmpeg has come as far as to ask for the stream. */
  boolean wasPlaying() {
    return playing;
  }

  /** Returns where the camera has sent it instead. */
  Optional<String> redirect() {
    return Optional.ofNullable(redirect);
  }

  @Override
  void serve(Message first, DataInputStream in, Socket client) throws IOException {
    try (camera) {
      FfmpegRun.startThread(() -> carryReplies(client), "relay-replies");
      carryRequest(first, client);
      while (true) {
        if (!carryPacket(in, camera.getOutputStream())) {
          carryRequest(Message.read(in), client);
        }
      }
    }
  }

  @Override
  public void close() {
    super.close();
    closeQuietly(camera);
  }

  private void carryRequest(Message request, Socket client) throws IOException {
    String method = request.word(0);
    if (url.hasTls() && request.value("Transport").filter(at -> !at.contains("/TCP")).isPresent()) {
      // The pictures would pass TLS by. ffmpeg then asks for TCP.
      List<String> number = List.of("CSeq: " + request.value("CSeq").orElse("0"));
      new Message("RTSP/1.0 461 Unsupported Transport", number, "")
          .writeTo(client.getOutputStream());
      return;
    }
    if (method.startsWith("RTSP/")) {
      request.writeTo(camera.getOutputStream());
      return;
    }
    // All between the method and the version, since a camera's URL for a track may have spaces.
    String target = request.firstLine().replaceAll("^\\S+ | \\S+$", "");
    String uri = belowRoot(target).map(this::onCamera).orElse(target);
    List<String> headers = new ArrayList<>(request.headers());
    Optional<String> authorization = login.authorization(method, uri);
    authorization.ifPresent(value -> headers.add("Authorization: " + value));
    sentPassword = authorization.isPresent();
    playing |= method.equals("PLAY");
    new Message(method + " " + uri + " RTSP/1.0", headers, request.body())
        .writeTo(camera.getOutputStream());
  }

  /** ffmpeg puts a slash before a track's name, not knowing if the camera's URL ends in one. */
  private String onCamera(String rest) {
    String base = url.plainText();
    return base + (base.endsWith("/") && rest.startsWith("/") ? rest.substring(1) : rest);
  }

  private void carryReplies(Socket client) {
    try {
      DataInputStream in = new DataInputStream(new BufferedInputStream(camera.getInputStream()));
      while (redirect == null) {
        if (!carryPacket(in, client.getOutputStream())) {
          carryReply(Message.read(in), client.getOutputStream());
        }
      }
    } catch (IOException e) {
      // After an answer, ffmpeg knows better why the camera may have hung up.
      if (!answered && !camera.isClosed()) {
        fail(e instanceof EOFException ? new IOException("the server hangs up") : e);
      }
    }
    // To close it would discard what ffmpeg has not read yet.
    closeQuietly(client::shutdownOutput);
  }

  private void carryReply(Message reply, OutputStream ffmpeg) throws IOException {
    String status = reply.firstLine().startsWith("RTSP/") ? reply.word(1) : "";
    answered = true;
    if (status.equals("401")) {
      boolean answerable = login.learn(reply.values("WWW-Authenticate"));
      // Once it plays, this is only an answer to a keep-alive, and the next has the new nonce.
      if (!playing && (!answerable || (sentPassword && !login.wasStale()))) {
        fail(new PasswordRefused());
        throw new EOFException();
      }
    } else if (status.startsWith("3")) {
      redirect = reply.value("Location").orElse("");
      return;
    }
    List<String> headers = reply.headers().stream().map(this::withSource).toList();
    if (!reply.firstLine().isEmpty()) {
      new Message(reply.firstLine(), headers, reply.body()).writeTo(ffmpeg);
    }
  }

  /** Names the camera as the source of UDP, or else ffmpeg would send its reports to the relay. */
  private String withSource(String header) {
    return header.matches("(?i)Transport:(?!.*source=).*server_port=.*")
        ? header.replaceFirst(";?\\s*$", ";source=") + camera.getInetAddress().getHostAddress()
        : header;
  }

  /** Carries an RTP or RTCP packet (section 10.12) if one is next, and tells whether one was. */
  private static boolean carryPacket(DataInputStream in, OutputStream out) throws IOException {
    in.mark(Integer.BYTES);
    int header = in.readInt();
    in.reset();
    boolean packet = header >>> 24 == '$';
    if (packet) {
      out.write(in.readNBytes(Integer.BYTES + (header & 0xFFFF)));
    }
    return packet;
  }

  private static Socket connect(HostAndPort address) throws IOException {
    IOException failure = new IOException();
    for (InetAddress host : InetAddress.getAllByName(address.getHost())) {
      Socket socket = new Socket();
      try {
        socket.connect(new InetSocketAddress(host, address.getPort()), TIMEOUT_MILLIS);
        return socket;
      } catch (IOException e) {
        socket.close();
        failure = e;
      }
    }
    throw failure;
  }

  private static boolean needsIpv6(SourceUrl url, Socket camera) {
    return !url.hasTls() && camera.getInetAddress() instanceof Inet6Address;
  }
}
