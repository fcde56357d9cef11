package io.mendcast.cli.demo;

import static java.nio.charset.StandardCharsets.US_ASCII;

import com.google.common.base.Suppliers;
import com.google.common.io.Closer;
import io.mendcast.cli.terminal.Logging;
import io.mendcast.input.PacedInput;
import io.mendcast.receiver.ReceiverSettings;
import io.mendcast.runtime.channel.ReceiverChannel;
import io.mendcast.runtime.channel.SenderChannel;
import io.mendcast.runtime.keys.WireFactory;
import io.mendcast.runtime.output.ConcealmentSwitch;
import io.mendcast.runtime.output.KeyFrameGate;
import io.mendcast.runtime.output.OutputSettings;
import io.mendcast.sender.settings.SenderSettings;
import io.mendcast.transport.endpoint.Endpoint;
import io.mendcast.transport.endpoint.GroupSettings;
import io.mendcast.transport.endpoint.Interfaces;
import io.mendcast.transport.http.AllowedOrigins;
import io.mendcast.transport.socket.Addresses;
import io.mendcast.web.WebChannel;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.net.Socket;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;

/**
 * Gets the JVM ready for a receiver that starts only when a player asks. It sends itself the start
 * of the built-in clip on the loopback interface, and fetches that from a web output. The first
 * viewer would otherwise wait for some 600 classes to load.
 */
public final class ViewerWarmUp {
  private static final Duration LATENCY = Duration.ofMillis(50);
  private static final int PATIENCE_MILLIS = 2000;

  /** The key frame and a few more. More compiles more code ahead of time, but delays the start. */
  private static final int BYTES = 60_000;

  private static final Supplier<CompletableFuture<Void>> ONCE =
      Suppliers.memoize(() -> CompletableFuture.runAsync(ViewerWarmUp::run, Logging::runSilently));

  private ViewerWarmUp() {}

  /** Returns when this warm-up and {@link WarmUp} are over. A process has each once. */
  public static void await() {
    WarmUp.await();
    ONCE.get().join();
  }

  /** Returns how many bytes it has fetched. */
  static int run() {
    try (Closer closer = Closer.create()) {
      InetSocketAddress site = Addresses.freeOnLoopback();
      ReceiverChannel receiver = closer.register(receiver(loopback(0), site));
      receiver.open();
      Socket player = closer.register(new Socket(site.getAddress(), site.getPort()));
      player.setSoTimeout(PATIENCE_MILLIS);
      player.getOutputStream().write("GET /live.ts HTTP/1.1\r\n\r\n".getBytes(US_ASCII));
      closer.register(sender(loopback(receiver.port()))).open();
      return player.getInputStream().readNBytes(BYTES).length;
    } catch (IOException noLoopback) {
      return 0; // The first viewer waits a little longer.
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      return 0;
    }
  }

  /** The stream goes by unicast, so that no group is joined. */
  private static GroupSettings loopback(int port) throws IOException {
    return GroupSettings.on(
        new InetSocketAddress(Addresses.LOOPBACK, port), Interfaces.loopback(), 1);
  }

  private static ReceiverChannel receiver(GroupSettings group, InetSocketAddress site) {
    return new ReceiverChannel(
        new ReceiverChannel.Setup(
            group,
            ReceiverSettings.DEFAULT,
            /* proxyListen= */ null,
            new OutputSettings(
                List.of(new Endpoint.Web(site, "")),
                /* overwrite= */ false,
                /* reopen= */ false,
                /* interfaceName= */ null,
                AllowedOrigins.NONE,
                new WebChannel.Label("", 1)),
            KeyFrameGate::new,
            ConcealmentSwitch.When.AUTO,
            /* stopAtEnd= */ false,
            WireFactory.PLAIN,
            /* awaitWarmUp= */ () -> {}));
  }

  private static SenderChannel sender(GroupSettings group) {
    return DemoChannel.sender(
        group,
        SenderSettings.builder(group.address()).latency(LATENCY).build(),
        DemoClip.BUILT_IN,
        PacedInput.AtEnd.STOP);
  }
}
