package io.mendcast.cli.options.output;

import io.mendcast.cli.terminal.BrowserOpener;
import io.mendcast.runtime.output.OutputSettings;
import io.mendcast.text.Failure;
import io.mendcast.transport.endpoint.Endpoint;
import io.mendcast.transport.http.AllowedOrigins;
import io.mendcast.transport.socket.Addresses;
import io.mendcast.web.WebChannel;
import java.io.IOException;
import java.io.PrintWriter;
import java.net.InetSocketAddress;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/**
 * The page that {@code share}, {@code watch} and {@code demo --watch} serve on the loopback
 * interface.
 */
public final class PlayerOptions {
  private static final int MAX_PORT = 65_535;

  /** {@code --desktop}, which the menu entries of {@code share} and {@code watch} state. */
  public static final class Desktop {
    @Option(
        names = "--desktop",
        description =
            "Need no terminal: ask and tell all on the page, and end after its last tab."
                + " A second start opens the same page.")
    private boolean desktop;

    public boolean isOn() {
      return desktop;
    }
  }

  @Option(
      names = "--port",
      paramLabel = "PORT",
      description = "The page's port on the loopback interface. Default: any free one.")
  private @Nullable Integer port;

  @Option(names = "--no-browser", description = "Only print the page's address.")
  private boolean noBrowser;

  /** Returns the player's address, which is the same each time. */
  public InetSocketAddress address() throws IOException {
    if (port == null) {
      port = Addresses.freeOnLoopback().getPort();
    }
    check();
    return new InetSocketAddress(Addresses.LOOPBACK, port);
  }

  /** Returns {@code --port}, if it was given. Ask before {@link #address} has chosen one. */
  public @Nullable Integer statedPort() {
    check();
    return port;
  }

  public boolean opensBrowser() {
    return !noBrowser;
  }

  public void check() {
    if (port != null && (port < 1 || port > MAX_PORT)) {
      throw Failure.usage("--port must be from 1 to " + MAX_PORT);
    }
  }

  /** Returns the output that makes a stream one of the player's channels. */
  public OutputSettings output(WebChannel.Label label) throws IOException {
    Endpoint web = new Endpoint.Web(address(), "");
    return new OutputSettings(List.of(web), false, false, null, AllowedOrigins.NONE, label);
  }

  /** Prints the URL of one of the player's pages, and opens it unless told not to. */
  public void show(String page, PrintWriter out) throws IOException {
    showUrl("http://" + Addresses.format(address()) + page, out);
  }

  /** The same for a whole URL. */
  public void showUrl(String url, PrintWriter out) {
    BrowserOpener.show(url, !noBrowser, out);
  }
}
