package io.mendcast.runtime.watch;

import io.mendcast.discovery.FoundStream;
import io.mendcast.runtime.channel.ChannelRunner;
import io.mendcast.runtime.channel.ChannelRunner.State;
import io.mendcast.runtime.channel.TotalsSink;
import io.mendcast.runtime.diagnosis.Cause;
import io.mendcast.runtime.diagnosis.Finding;
import io.mendcast.runtime.diagnosis.Journal;
import io.mendcast.runtime.keys.WireFactory;
import io.mendcast.runtime.lineup.Backoff;
import io.mendcast.runtime.lineup.ListedChannel;
import io.mendcast.runtime.output.Output;
import io.mendcast.text.Listing;
import io.mendcast.web.SenderState;
import io.mendcast.web.SenderState.Presence;
import io.mendcast.web.WebChannel;
import java.io.IOException;
import java.net.InetAddress;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * One stream of {@link AllStreams}. It has its place on the web site for as long as it is
 * announced, and a {@link Viewing} only while it is wanted. One thread uses it.
 */
@SuppressWarnings("FutureReturnValueIgnored") // Its callbacks only wake that thread.
final class ServedStream {
  /** Longer keeps players through a slower restart of the sender; shorter frees them sooner. */
  private static final long GRACE_NANOS = 10_000_000_000L;

  /** After the channels of a config file, which has room for far fewer. */
  private static final int POSITION = 100_000;

  private final String name;
  private final AllStreams.Setup setup;
  private final Journal journal;
  private final Runnable wake;
  private final WebChannel channel;
  private final Backoff backoff = new Backoff();
  private volatile FoundStream stream;
  private long seenNanos;
  private @Nullable Viewing viewing;
  private CompletableFuture<?> left = CompletableFuture.completedFuture(null);
  private @Nullable CompletableFuture<?> closed;
  private boolean awaitsRetry;
  private boolean awaitsRoom;

  /**
   * Puts the stream on the site.
   *
   * @param name what the status and the log call it
   * @param wake has {@link #update} called at once
   */
  ServedStream(
      String name, FoundStream stream, AllStreams.Setup setup, Journal journal, Runnable wake)
      throws IOException {
    this.name = name;
    this.stream = stream;
    this.setup = setup;
    this.journal = journal;
    this.wake = wake;
    channel = WebChannel.open(setup.site(), label(shortTitle()), setup.origins());
    channel.follow(this::stateWhileLeft);
    channel.onRequest(wake);
  }

  String path() {
    return channel.path();
  }

  /** Returns its name without the sender's, if that leaves more than a number. */
  String shortTitle() {
    String own = stream.name().channel();
    return own.matches("\\d*") ? stream.name().toString() : own;
  }

  /** Says how lists show it. It is called by its whole name if the short one is not its alone. */
  void show(Listing own, boolean shortTitleIsUnique) {
    channel.relabel(label(shortTitleIsUnique ? shortTitle() : stream.name().toString()));
    channel.relist(own.orElse(stream.announcement().listing()));
  }

  /** Tells whether it has a receiver, or is about to. */
  boolean isJoined() {
    return viewing != null && !lacksKey();
  }

  /**
   * Takes the next step, without waiting, and returns false once the stream has gone.
   *
   * @param announced the announcements of its name
   * @param hasRoom whether one more stream may be joined
   */
  boolean update(List<FoundStream> announced, boolean hasRoom, long nowNanos) {
    if (closed != null) {
      return !closed.isDone();
    }
    follow(announced, nowNanos);
    boolean wanted = channel.pollWanted() || setup.recording() != null;
    if (announced.isEmpty() && (viewing == null || nowNanos - seenNanos > GRACE_NANOS)) {
      close().thenRun(wake);
      return true;
    }
    if (viewing != null && wanted) {
      viewing.keep(nowNanos);
    }
    if (viewing != null
        && (viewing.isAbandoned(nowNanos) || (awaitsRetry && backoff.isDue(nowNanos)))) {
      leave();
    }
    awaitsRoom = viewing == null && wanted && !hasRoom;
    if (viewing == null && wanted && hasRoom && left.isDone()) {
      journal.forget(name);
      backoff.handleStart(nowNanos);
      viewing = new Viewing(this::receiver, nowNanos);
    }
    if (viewing != null) {
      viewing.update(Optional.of(stream), setup.key());
      if (viewing.hasFailed() && !awaitsRetry) {
        awaitsRetry = true;
        backoff.handleFailure(nowNanos);
      }
    }
    return true;
  }

  /** Tells whether it is wanted, and not joined since too many are. */
  boolean awaitsRoom() {
    return awaitsRoom;
  }

  ListedChannel listed(AllStreams.Limits limits, long nowNanos) {
    ChannelRunner runner = viewing == null ? null : viewing.receiver();
    // A join takes a moment, which is no reason to fail a health check.
    if (runner != null && (runner.state() != State.STARTING || runner.awaited().isPresent())) {
      ListedChannel listed = ListedChannel.of(runner);
      return awaitsRetry ? listed.retried(backoff, nowNanos) : listed;
    }
    return new ListedChannel(name, "receive", State.IDLE, null, List.of(whyIdle(limits)), null);
  }

  /** Ends it, and returns a future that completes when its address and its recording are free. */
  CompletableFuture<?> close() {
    if (closed == null) {
      leave();
      // Players get some time to take the end, and no other stream is to wait for that.
      closed =
          left.thenRunAsync(
              () -> {
                channel.close();
                journal.forget(name);
              },
              job -> new Thread(job, "stream-end").start());
    }
    return closed;
  }

  /** Of two senders with one name, it stays with the one that it has. */
  private void follow(List<FoundStream> announced, long nowNanos) {
    if (!announced.isEmpty() || channel.sender().presence() == Presence.PRESENT) {
      seenNanos = nowNanos;
    }
    InetAddress host = stream.host();
    stream =
        Stream.concat(
                announced.stream().filter(each -> each.host().equals(host)), announced.stream())
            .findFirst()
            .orElse(stream);
  }

  private WebChannel.Label label(String title) {
    return new WebChannel.Label(stream.name().toString(), POSITION, title);
  }

  private void leave() {
    if (viewing != null) {
      left = viewing.stop();
      left.thenRun(wake);
      viewing = null;
      awaitsRetry = false;
    }
  }

  private Finding whyIdle(AllStreams.Limits limits) {
    if (awaitsRoom) {
      return Cause.LIMIT.says("It is wanted, but " + limits.noRoom());
    }
    if (!lacksKey()) {
      return Cause.IDLE.says("Nobody watches it, so its group is not joined.");
    }
    return (viewing == null ? Cause.IDLE : Cause.WRONG_KEY)
        .says("It needs a key; give --key-file, with the sender's file.");
  }

  private boolean lacksKey() {
    return setup.key() == null && stream.announcement().keyNeeded();
  }

  private SenderState stateWhileLeft() {
    return new SenderState(lacksKey() ? Presence.NEEDS_KEY : Presence.NOT_JOINED, false, false);
  }

  private ChannelRunner receiver(
      FoundStream found, WireFactory wires, Consumer<WebChannel> whenServed) {
    Path file =
        setup.recording() == null ? null : RecordingFile.of(setup.recording(), found.name());
    Output.Opener output =
        sockets -> {
          Output web = Output.borrowing(channel, this::stateWhileLeft);
          Output all = file == null ? web : Output.all(web, Output.recording(file));
          whenServed.accept(channel);
          return all;
        };
    return new ChannelRunner(
        name,
        "receive",
        () ->
            new ChannelRunner.Parts(setup.receivers().make(found, wires, output), TotalsSink.NONE));
  }
}
