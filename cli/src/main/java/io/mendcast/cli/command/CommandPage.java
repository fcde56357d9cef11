package io.mendcast.cli.command;

import com.google.common.io.Closer;
import io.mendcast.cli.options.output.PlayerOptions;
import io.mendcast.cli.terminal.Warnings;
import io.mendcast.runtime.channel.NetworkWait;
import io.mendcast.runtime.page.OpenTabs;
import io.mendcast.runtime.page.PageAddress;
import io.mendcast.runtime.page.PrivatePage;
import io.mendcast.runtime.page.SingleInstance;
import io.mendcast.text.Failure;
import io.mendcast.text.Platform;
import java.io.IOException;
import java.io.PrintWriter;
import java.time.Duration;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicBoolean;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The private page of a command, which with {@code --desktop} stands in for its terminal. */
final class CommandPage {
  private static final Logger LOG = LoggerFactory.getLogger(CommandPage.class);

  /** Long enough to reload a tab or to change browsers; short enough that nothing lingers. */
  private static final Duration AFTER_LAST_TAB = Duration.ofSeconds(30);

  private final String command;
  private final PrintWriter out;
  private final OpenTabs tabs = new OpenTabs();
  private final Closer closer = Closer.create();
  private final AtomicBoolean shown = new AtomicBoolean();
  private PlayerOptions options;
  private boolean desktop;
  private String query = "";
  private @Nullable PrivatePage page;

  /** Takes the flags, which hold for a failure that comes before the other settings are known. */
  CommandPage(String command, PlayerOptions options, boolean desktop, PrintWriter out) {
    this.command = command;
    this.options = options;
    this.desktop = desktop;
    this.out = out;
  }

  /** Runs the command, and closes the page after it. A failure is told there, and thrown on. */
  @SuppressWarnings("try") // The warnings are only held open.
  int run(NetworkWait.Attempt<Integer> job) throws IOException, InterruptedException {
    try (closer;
        Warnings warnings = Warnings.to(tabs::warn)) {
      try {
        return job.run();
      } catch (IOException | RuntimeException e) {
        tell(Failure.explain(e).orElseGet(e::toString));
        throw e;
      }
    }
  }

  void setOptions(PlayerOptions options, boolean desktop) {
    this.options = options;
    this.desktop = desktop;
  }

  /** Takes what follows the page's address when it is shown, from the question mark on. */
  void setQuery(String query) {
    this.query = query;
  }

  /** Opens the page. If another process serves it, this shows that one and returns nothing. */
  Optional<PrivatePage> open() throws IOException, InterruptedException {
    if (!desktop) {
      return Optional.of(openAlone(options.statedPort()));
    }
    SingleInstance instance =
        closer.register(
            SingleInstance.claim(
                Platform.current().stateFolder().resolve(command + ".page"),
                options.statedPort(),
                tabs));
    page = instance.page().orElse(null);
    if (page == null) {
      LOG.info("{} is running already, so this only opens its page", command);
      options.showUrl(instance.address().url() + query, out);
    } else {
      tabs.endWhenDeserted(AFTER_LAST_TAB);
    }
    return instance.page();
  }

  /** Prints the address of the page that was opened, and starts the browser, the first time. */
  void show() {
    if (page != null && !shown.getAndSet(true)) {
      options.showUrl(page.address().url() + query, out);
    }
  }

  private PrivatePage openAlone(@Nullable Integer port) throws IOException {
    page = closer.register(new PrivatePage(PageAddress.draw(port), desktop, tabs));
    return page;
  }

  private void tell(String why) throws IOException {
    // With neither a browser nor an address, whoever has started it reads the terminal.
    boolean awaitsTab = desktop && (options.opensBrowser() || shown.get());
    PrivatePage told = page == null && awaitsTab ? openAlone(null) : page;
    if (told != null) {
      told.fail(why);
    }
    if (awaitsTab) {
      tabs.endWhenDeserted(AFTER_LAST_TAB);
      show();
      tabs.failureTold().join();
    }
  }
}
