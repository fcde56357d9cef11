package io.mendcast.cli.command;

import static java.util.Objects.requireNonNull;

import io.mendcast.cli.config.Role;
import io.mendcast.cli.options.RoleOptions;
import io.mendcast.cli.options.ShareOptions;
import io.mendcast.cli.terminal.Service;
import io.mendcast.runtime.channel.ChannelRunner;
import io.mendcast.runtime.lineup.Lineup;
import io.mendcast.runtime.page.PrivatePage;
import io.mendcast.runtime.share.SharePage;
import io.mendcast.text.Failure;
import java.io.IOException;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import picocli.CommandLine.Command;
import picocli.CommandLine.ExitCode;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Parameters;

/** {@code mendcast share}. */
@Command(
    name = "share",
    description = "Share a screen, a window, a tab or a camera, with sound, from the browser.",
    footer = {
      "%nExamples:",
      "  mendcast share \"Room 4\"",
      "  mendcast share \"Room 4\" --key-file room.key"
    })
public final class ShareCommand extends ChannelCommand {
  private static final Logger LOG = LoggerFactory.getLogger(ShareCommand.class);

  @Parameters(
      arity = "0..1",
      paramLabel = "NAME",
      description = "The stream's name, as with --name. Default: this host's.")
  @Nullable String name;

  @Mixin final ShareOptions flags = new ShareOptions();

  private @Nullable CommandPage commandPage;
  private @Nullable SharePage page;

  ShareCommand() {
    super(Role.SHARE);
  }

  @Override
  public Integer call() throws IOException, InterruptedException {
    commandPage = new CommandPage("share", flags.page(), flags.isOnDesktop(), out());
    return commandPage.run(super::call);
  }

  @Override
  @SuppressWarnings("FutureReturnValueIgnored") // The callback only asks for the end.
  int run(Service service, Lineup channels, RoleOptions first)
      throws IOException, InterruptedException {
    if (channels.size() > 1) {
      throw Failure.usage("share sends one stream; choose one of the file's with --channel");
    }
    ShareOptions options = (ShareOptions) first;
    ChannelRunner channel = requireNonNull(channels.listed().get(0).runner());
    CommandPage own = requireNonNull(commandPage);
    own.setOptions(options.page(), options.isOnDesktop());
    PrivatePage opened = own.open().orElse(null);
    if (opened == null) {
      return ExitCode.OK;
    }
    Runnable whenReady =
        () -> {
          LOG.info("to start, press Share at {}", opened.address().url());
          own.show();
        };
    try (SharePage served =
        new SharePage(opened, options.streamName(), options.encoder(), whenReady)) {
      service.showOn(
          all -> {
            served.show(all.get(0));
            // With no terminal, only the page can say what it is waiting for.
            if (options.isOnDesktop() && channel.awaited().isPresent()) {
              own.show();
            }
          });
      page = served;
      opened.tabs().end().thenRun(channel::stop);
      return service.run();
    }
  }

  @Override
  void complete(RoleOptions options) {
    ((ShareOptions) options).setInput(requireNonNull(page).input());
  }
}
