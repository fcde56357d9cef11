package io.mendcast.input.remote;

import com.google.common.net.InetAddresses;
import io.mendcast.input.ffmpeg.Clips;
import io.mendcast.text.Secrets;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import javax.net.ServerSocketFactory;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.extension.AfterEachCallback;
import org.junit.jupiter.api.extension.ExtensionContext;

/** Makes sources and the servers that they read, and ends them all after a test. */
final class Sources implements AfterEachCallback {
  private final ExecutorService threads = Executors.newCachedThreadPool();
  private final List<AutoCloseable> opened = new CopyOnWriteArrayList<>();

  NetworkSource of(String url) {
    return of("ffmpeg", url, RemoteSettings.NONE);
  }

  NetworkSource of(String program, String url, RemoteSettings settings) {
    return closedLater(
        new NetworkSource(program, Secrets.hideUrl(url), SourceUrl.readings(url), "", settings));
  }

  FakeCamera camera(Path folder, Gate gate, @Nullable SelfSigned tls) throws IOException {
    Path frame = Clips.make(folder, "frame.h264", Clips.PICTURE + "-y -frames:v 1 -bf 0 -qp 45");
    ServerSocketFactory sockets =
        tls == null ? ServerSocketFactory.getDefault() : tls.context().getServerSocketFactory();
    return closedLater(
        new FakeCamera(
            Files.readAllBytes(frame),
            gate,
            sockets.createServerSocket(0, 5, InetAddresses.forString("127.0.0.1"))));
  }

  /** Has a camera send 75 frames with sound to its first viewer who has the password. */
  void playOnce(FakeCamera camera) {
    serve(
        () -> {
          camera.awaitViewer();
          camera.send(75, true);
          camera.hangUp();
          return camera;
        });
  }

  FakeSite site(Path folder, @Nullable SelfSigned tls) throws IOException {
    return closedLater(new FakeSite(folder, tls));
  }

  /** Runs a server, whose failure shows in what its client gets. */
  @SuppressWarnings("FutureReturnValueIgnored")
  void serve(Callable<?> server) {
    threads.submit(server);
  }

  <T> Future<T> meanwhile(Callable<T> job) {
    return threads.submit(job);
  }

  <T extends AutoCloseable> T closedLater(T thing) {
    opened.add(thing);
    return thing;
  }

  static byte[] readAll(NetworkSource source) throws IOException {
    try (InputStream in = source.open()) {
      return in.readAllBytes();
    }
  }

  @Override
  public void afterEach(ExtensionContext context) throws Exception {
    for (AutoCloseable each : opened) {
      each.close();
    }
    threads.shutdownNow();
  }
}
