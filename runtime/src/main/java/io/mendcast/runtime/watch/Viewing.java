package io.mendcast.runtime.watch;

import com.fasterxml.jackson.databind.node.ObjectNode;
import io.mendcast.discovery.FoundStream;
import io.mendcast.runtime.channel.ChannelRunner;
import io.mendcast.runtime.keys.WireFactory;
import io.mendcast.runtime.page.OpenTabs;
import io.mendcast.runtime.status.StatusMonitor;
import io.mendcast.text.Failure;
import io.mendcast.web.SenderState.Presence;
import io.mendcast.web.WebChannel;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * A stream that was picked. It gets a receiver once it is announced and has any key that it needs,
 * and another when the key changes or the sender is found elsewhere. One thread uses it.
 */
final class Viewing {
  private static final Logger LOG = LoggerFactory.getLogger(Viewing.class);

  private final Pick pick;
  private final Player player;
  private final Supplier<String> folders;
  private @Nullable FoundStream stream;
  private @Nullable WireFactory key;
  private @Nullable ChannelRunner receiver;
  private CompletableFuture<WebChannel> served = new CompletableFuture<>();
  private boolean replacing;
  private @Nullable String failure;

  /** Each receiver gets a new folder, so that a page never takes one's stream for another's. */
  Viewing(Pick pick, Player player, Supplier<String> folders) {
    this.pick = pick;
    this.player = player;
    this.folders = folders;
  }

  /** Takes the next step, without waiting. The key is null if the viewer has given none. */
  void update(StreamFinder finder, @Nullable WireFactory givenKey) {
    if (receiver != null && receiver.ended().isDone()) {
      failure = receiver.failure().map(Viewing::explain).orElse(null);
      receiver = null;
      served = new CompletableFuture<>();
      replacing = false;
    }
    FoundStream before = stream;
    if (failure == null && (presence() == Presence.ABSENT || presence() == Presence.ENDED)) {
      stream = finder.find(pick).orElse(stream);
    }
    boolean changed = !Objects.equals(key, givenKey) || hasMoved(before, stream);
    key = givenKey;
    if (receiver != null && changed) {
      replacing = true;
      receiver.stop();
    } else if (receiver == null && failure == null && stream != null && !lacksKey()) {
      receiver =
          player.receiver(
              stream, key == null ? WireFactory.PLAIN : key, folders.get(), served::complete);
      receiver.start();
      StatusMonitor.logUntilEnd(receiver);
    }
  }

  /** Returns what its tabs are to show. */
  ObjectNode state() {
    if (failure != null) {
      return state("failed").put("why", failure);
    }
    if (receiver == null) {
      return state(stream == null ? "absent" : lacksKey() ? "needs-key" : "starting");
    }
    WebChannel channel = served.getNow(null);
    if (channel == null || replacing) {
      return state("starting").put("why", receiver.awaited().orElse(""));
    }
    return switch (presence()) {
      case NEEDS_KEY -> state("needs-key");
      case OTHER_KEY -> state("other-key");
      case WITHOUT_KEY -> state("without-key");
      case ABSENT, PRESENT, ENDED, REFUSED -> state("playing").put("path", channel.path());
    };
  }

  /** Tells whether anything fetches the stream, as VLC may after the tab has gone. */
  boolean hasPlayers() {
    WebChannel channel = served.getNow(null);
    return channel != null && (channel.clients() > 0 || channel.hasHlsPlayer());
  }

  boolean hasFailed() {
    return failure != null;
  }

  /** Ends it, and returns a future that completes when any recording is whole. */
  CompletableFuture<?> stop() {
    if (receiver == null) {
      return CompletableFuture.completedFuture(Optional.empty());
    }
    receiver.stop();
    return receiver.ended();
  }

  static ObjectNode state(String word) {
    return OpenTabs.message("state").put("state", word);
  }

  private Presence presence() {
    WebChannel channel = served.getNow(null);
    return channel == null ? Presence.ABSENT : channel.sender().presence();
  }

  private boolean lacksKey() {
    return key == null && stream != null && stream.announcement().keyNeeded();
  }

  private static boolean hasMoved(@Nullable FoundStream before, @Nullable FoundStream now) {
    return before != null
        && now != null
        && !(before.interfaceName().equals(now.interfaceName())
            && Objects.equals(before.announcement().source(), now.announcement().source()));
  }

  private static String explain(Throwable cause) {
    Optional<String> words = Failure.explain(cause);
    LOG.error("cannot play the stream: {}", words.orElse("a bug"), words.isEmpty() ? cause : null);
    return words.orElseGet(cause::toString);
  }
}
