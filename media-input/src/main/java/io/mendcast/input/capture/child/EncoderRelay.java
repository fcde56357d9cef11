package io.mendcast.input.capture.child;

import io.mendcast.input.capture.child.EncoderProcess.Coded;
import io.mendcast.transport.socket.SystemClock;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Keeps one process of an encoder at work. A running ffmpeg takes no new options, so for those a
 * second one starts, codes a grey picture to get ready, and takes over between two pictures. One
 * that dies or hangs is replaced in the same way.
 */
final class EncoderRelay implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(EncoderRelay.class);

  /** A picture is waited for this long. A later one leaves with the next. */
  private static final Duration PATIENCE = Duration.ofMillis(200);

  /** The last pictures of a process are waited for longer, since they have no later chance. */
  private static final Duration PATIENCE_AT_END = Duration.ofSeconds(1);

  /** A process that has been silent for this long hangs. */
  private static final Duration MAX_SILENCE = Duration.ofSeconds(3);

  /** After a process that failed before its work began, the next waits this long. */
  private static final long RETRY_NANOS = 1_000_000_000;

  /** Starts a process. */
  interface Starter {
    EncoderProcess start(EncoderOptions options) throws IOException;
  }

  private final Starter starter;
  private final EncoderTraits traits;
  private final List<Coded> coded = new ArrayList<>();
  private EncoderOptions wanted;
  private @Nullable EncoderProcess current;
  private @Nullable EncoderProcess next;
  private int framesHeld;
  private boolean keyWanted = true;
  private boolean awaitsKey = true;
  private long retryNanos = SystemClock.nowNanos();
  private @Nullable String untoldFailure;
  private boolean failing;

  /** Set once a second process has failed beside the first, as where hardware has room for one. */
  private boolean oneAtATime;

  /** Returns once the encoder has proved to work with these options. */
  EncoderRelay(Starter starter, EncoderOptions options) throws IOException, InterruptedException {
    this.starter = starter;
    wanted = options;
    EncoderProcess first = starter.start(options);
    try {
      traits = EncoderTraits.of(first);
    } catch (IOException | InterruptedException e) {
      first.close();
      throw e;
    }
    framesHeld = traits.framesHeld();
    current = first;
  }

  EncoderTraits traits() {
    return traits;
  }

  /** Returns the options that it has, or is changing to. */
  EncoderOptions options() {
    return wanted;
  }

  /** Changes the options, from a key frame on. Until then it goes on with the old ones. */
  void change(EncoderOptions options) {
    wanted = options;
  }

  /** Makes the next picture a key frame. */
  void askForKeyFrame() {
    keyWanted = true;
  }

  /** Codes a picture, and waits a short while for it. Returns false if no process could take it. */
  boolean encode(ByteBuffer picture, long pts) throws InterruptedException {
    tend();
    if (next != null && (next.hasCoded() || !traits.takesRequests())) {
      retire();
      current = next;
      next = null;
    }
    EncoderProcess process = current;
    if (process == null || !process.hasRoom()) {
      return false;
    }
    framesHeld = process.hasCoded() ? Math.min(framesHeld, process.held()) : framesHeld;
    process.give(picture, pts, keyWanted);
    keyWanted = false;
    process.awaitHeld(framesHeld, PATIENCE);
    return true;
  }

  /** Returns the pictures that have been coded since the last call. */
  List<Coded> take() {
    if (current != null) {
      collect(current);
    }
    List<Coded> taken = List.copyOf(coded);
    coded.clear();
    return taken;
  }

  /** Ends the process at work, once it has given back what it holds. */
  void retire() throws InterruptedException {
    EncoderProcess process = current;
    if (process != null) {
      process.endInput();
      process.awaitHeld(0, PATIENCE_AT_END);
      drop(process);
    }
  }

  @Override
  public void close() {
    if (current != null) {
      current.close();
    }
    if (next != null) {
      next.close();
    }
  }

  /** Drops processes that have failed, and starts one where it is needed. */
  private void tend() throws InterruptedException {
    EncoderProcess working = current;
    String fault = working == null ? null : faultOf(working);
    if (working != null && fault != null) {
      // After Ctrl-C the sender ends too, within that time.
      handleFailure(fault, failing || working.wasSignalled());
      drop(working);
    }
    EncoderProcess starting = next;
    fault = starting == null ? null : faultOf(starting);
    if (starting != null && fault != null) {
      starting.close();
      next = null;
      if (current == null) {
        handleFailure(fault, true);
      } else {
        LOG.warn(
            "{} does not run twice at once ({}); a new rate will pause the picture briefly",
            title(),
            fault);
        oneAtATime = true;
      }
    } else if (starting != null && traits.takesRequests() && isStuck(starting)) {
      starting.giveGrey(false);
    }
    if (next == null && needsAnother() && SystemClock.nowNanos() >= retryNanos) {
      startNext();
    }
  }

  /** It may hold more pictures than it did in the trial. */
  private static boolean isStuck(EncoderProcess process) {
    return !process.hasCoded()
        && process.hasRoom()
        && process.silence().compareTo(PATIENCE.multipliedBy(process.held())) > 0;
  }

  private boolean needsAnother() {
    return current == null
        || !current.options().equals(wanted)
        || (keyWanted && !traits.takesRequests());
  }

  private void startNext() throws InterruptedException {
    if (untoldFailure != null) {
      LOG.warn("{} has stopped ({}); starting it again", title(), untoldFailure);
      untoldFailure = null;
    }
    if (oneAtATime) {
      retire();
    }
    try {
      EncoderProcess process = starter.start(wanted);
      LOG.debug("{} starts with {}", title(), wanted);
      // If only its first picture can be a key frame, that must be a real one.
      for (int i = 0; i <= framesHeld && traits.takesRequests(); i++) {
        process.giveGrey(false);
      }
      next = process;
    } catch (IOException e) {
      handleFailure(String.valueOf(e.getMessage()), true);
    }
  }

  private @Nullable String faultOf(EncoderProcess process) {
    Duration limit = process.hasCoded() ? MAX_SILENCE : EncoderTraits.PATIENCE_AT_START;
    boolean owes = !process.hasCoded() || process.held() > framesHeld + 1;
    return process.endReason() == null && owes && process.silence().compareTo(limit) > 0
        ? "it gave no picture for " + limit.toSeconds() + " s"
        : process.endReason();
  }

  /** Only the first failure of a series is told. */
  private void handleFailure(String reason, boolean wait) {
    untoldFailure = failing ? untoldFailure : reason;
    failing = true;
    retryNanos = wait ? SystemClock.nowNanos() + RETRY_NANOS : retryNanos;
  }

  private void drop(EncoderProcess process) {
    collect(process);
    process.close();
    current = null;
    keyWanted = true;
    awaitsKey = true;
  }

  /** What comes before a process's first key frame refers to its grey pictures. */
  private void collect(EncoderProcess process) {
    for (Coded each : process.take()) {
      if (each.pts() == EncoderProcess.NO_PTS || (awaitsKey && !each.picture().isKey())) {
        continue;
      }
      if (awaitsKey && failing) {
        LOG.info("{} works again", title());
        failing = false;
        // One that fails at every picture is not started at every picture.
        retryNanos = SystemClock.nowNanos() + RETRY_NANOS;
      }
      awaitsKey = false;
      coded.add(each);
    }
  }

  private String title() {
    return "ffmpeg's " + wanted.name();
  }
}
