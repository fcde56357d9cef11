package io.mendcast.input.remote;

import com.google.common.net.InetAddresses;
import io.mendcast.input.ffmpeg.FfmpegRun;
import java.io.BufferedInputStream;
import java.io.Closeable;
import java.io.DataInputStream;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.util.Optional;
import java.util.Set;
import java.util.UUID;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * A port on the loopback interface, from which ffmpeg reads what Java gets from a server. Other
 * users of the host can reach it, so it answers only below a secret path.
 */
abstract class Relay implements Closeable {
  /** How long a connection, an answer or the next bytes of one may take. */
  static final int TIMEOUT_MILLIS = 10_000;

  private static final Logger LOG = LoggerFactory.getLogger(Relay.class);

  /** ffmpeg has one or two for each track of a playlist. */
  private static final int MAX_CLIENTS = 64;

  private final String secretPath = "/" + UUID.randomUUID();
  private final Set<Socket> clients = ConcurrentHashMap.newKeySet();
  private final ServerSocket port;
  private final String root;
  private volatile @Nullable IOException failure;

  Relay(String scheme, InetAddress loopback) throws IOException {
    port = new ServerSocket(0, MAX_CLIENTS, loopback);
    String host = InetAddresses.toUriString(loopback);
    root = scheme + "://" + host + ":" + port.getLocalPort() + secretPath;
  }

  /** Answers a connection of ffmpeg's, of which the first request has been read. */
  abstract void serve(Message request, DataInputStream in, Socket client) throws IOException;

  final void start() {
    FfmpegRun.startThread(this::accept, "relay");
  }

  /** Returns the URL that all that it answers begins with. */
  final String root() {
    return root;
  }

  /** Returns what follows the secret path in a request's target, if it has that. */
  final Optional<String> belowRoot(String target) {
    int at = target.indexOf(secretPath);
    return at < 0 ? Optional.empty() : Optional.of(target.substring(at + secretPath.length()));
  }

  /** Returns what has gone wrong with the server, which ffmpeg could only guess at. */
  final Optional<IOException> failure() {
    return Optional.ofNullable(failure);
  }

  final void fail(IOException cause) {
    failure = cause;
  }

  @Override
  public void close() {
    closeQuietly(port);
    clients.forEach(Relay::closeQuietly);
  }

  static void closeQuietly(Closeable socket) {
    try {
      socket.close();
    } catch (IOException e) {
      LOG.debug("could not close a socket", e);
    }
  }

  private void accept() {
    try (port) {
      while (true) {
        Socket client = port.accept();
        if (clients.size() < MAX_CLIENTS) {
          clients.add(client);
          FfmpegRun.startThread(() -> answer(client), "relay-client");
        } else {
          fail(new IOException("over " + MAX_CLIENTS + " connections are open for it"));
          client.close();
        }
      }
    } catch (IOException e) {
      LOG.debug("the relay has ended: {}", e.getMessage());
    }
  }

  private void answer(Socket client) {
    try (client) {
      client.setTcpNoDelay(true);
      client.setSoTimeout(TIMEOUT_MILLIS);
      DataInputStream in = new DataInputStream(new BufferedInputStream(client.getInputStream()));
      Message request = Message.read(in);
      if (belowRoot(request.word(1)).isPresent()) {
        client.setSoTimeout(0);
        serve(request, in, client);
      }
    } catch (IOException e) {
      LOG.debug("a connection to the relay has ended: {}", e.getClass().getSimpleName());
    } finally {
      clients.remove(client);
    }
  }
}
