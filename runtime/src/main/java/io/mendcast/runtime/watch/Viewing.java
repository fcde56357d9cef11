package io.mendcast.runtime.watch;

import com.fasterxml.jackson.databind.node.ObjectNode;
import io.mendcast.discovery.FoundStream;
import io.mendcast.runtime.channel.ChannelRunner;
import io.mendcast.runtime.keys.WireFactory;
import io.mendcast.runtime.page.OpenTabs;
import io.mendcast.text.Failure;
import io.mendcast.web.SenderState.Presence;
import io.mendcast.web.WebChannel;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * A stream that someone wants. It gets a receiver once it is announced and has any key that it
 * needs, and another when the key changes or the sender is found elsewhere. One thread uses it.
 */
final class Viewing {
  private static final Logger LOG = LoggerFactory.getLogger(Viewing.class);

  /**
   * It outlasts the last who wanted it by this. A page that is loaded again, or a player that
   * probes and then connects anew, costs no second join and splits no recording.
   */
  private static final long LINGER_NANOS = 2_000_000_000L;

  /** Makes a receiver that is not started yet. */
  interface Receivers {
    /** Calls {@code whenServed} once the stream has its place on the site. */
    ChannelRunner make(FoundStream stream, WireFactory wires, Consumer<WebChannel> whenServed);
  }

  private final Receivers receivers;
  private long wantedNanos;
  private @Nullable FoundStream stream;
  private @Nullable WireFactory key;
  private @Nullable ChannelRunner receiver;
  private CompletableFuture<WebChannel> served = new CompletableFuture<>();
  private boolean replacing;
  private @Nullable String failure;

  Viewing(Receivers receivers, long nowNanos) {
    this.receivers = receivers;
    wantedNanos = nowNanos;
  }

  /** Hears that it is still wanted. */
  void keep(long nowNanos) {
    wantedNanos = nowNanos;
  }

  /** Tells whether it is time to stop it. */
  boolean isAbandoned(long nowNanos) {
    return nowNanos - wantedNanos > (hasFailed() ? 0 : LINGER_NANOS);
  }

  /** Takes the next step, without waiting. The key is null if the viewer has given none. */
  void update(Optional<FoundStream> announced, @Nullable WireFactory givenKey) {
    if (failure != null) {
      return;
    }
    if (receiver != null && receiver.ended().isDone()) {
      failure = receiver.failure().map(Viewing::explain).orElse(null);
      served = new CompletableFuture<>();
      if (failure != null) {
        return;
      }
      receiver = null;
      replacing = false;
    }
    FoundStream before = stream;
    if (receiver == null || presence() == Presence.ABSENT || presence() == Presence.ENDED) {
      stream = announced.orElse(stream);
    }
    boolean changed = !Objects.equals(key, givenKey) || hasMoved(before, stream);
    key = givenKey;
    if (receiver != null && changed) {
      replacing = true;
      receiver.stop();
    } else if (receiver == null && stream != null && !lacksKey()) {
      receiver = receivers.make(stream, key == null ? WireFactory.PLAIN : key, served::complete);
      receiver.start();
    }
  }

  /** Returns its receiver, also one that has failed. */
  @Nullable ChannelRunner receiver() {
    return receiver;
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
      case NOT_JOINED, ABSENT, PRESENT, ENDED, REFUSED ->
          state("playing").put("path", channel.path());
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
            && before.announcement().group().equals(now.announcement().group())
            && Objects.equals(before.announcement().source(), now.announcement().source()));
  }

  private static String explain(Throwable cause) {
    Optional<String> words = Failure.explain(cause);
    LOG.error("cannot play the stream: {}", words.orElse("a bug"), words.isEmpty() ? cause : null);
    return words.orElseGet(cause::toString);
  }
}
