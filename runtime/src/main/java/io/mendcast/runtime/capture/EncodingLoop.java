package io.mendcast.runtime.capture;

import io.mendcast.encoder.LiveEncoder;
import io.mendcast.encoder.settings.EncoderStats;
import io.mendcast.protocol.steering.Guidance;
import io.mendcast.runtime.capture.Timeline.Slot;
import io.mendcast.runtime.capture.source.Conversion;
import io.mendcast.runtime.capture.source.PictureSource;
import io.mendcast.transport.driver.SenderDriver;
import io.mendcast.transport.socket.SystemClock;
import java.nio.ByteBuffer;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.locks.LockSupport;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Encodes each picture when it is due, with the sender's latest guidance, and hands it over. */
final class EncodingLoop {
  private static final Logger LOG = LoggerFactory.getLogger(EncodingLoop.class);

  /** A picture that stands still is encoded again this often, for joiners and to end damage. */
  private static final long REPEAT_TICKS = Timeline.TICKS_A_SECOND / 4;

  private static final long LONGEST_WAIT_NANOS = 1_000_000_000;

  /** So many skipped pictures are more than a busy instant. */
  private static final int SKIPS_TO_TELL = 10;

  private final String name;
  private final MomentQueue queue;
  private final LiveEncoder encoder;
  private final SenderDriver sender;
  private final Timeline timeline;
  private final @Nullable SoundTrack sound;
  private final Workload workload = new Workload(SystemClock.nowNanos());
  private final Set<String> warnings = new HashSet<>();
  private @Nullable ByteBuffer picture;
  private long encodedPts;
  private volatile EncoderStats stats;
  private volatile long skipped;
  private volatile long moments;

  EncodingLoop(
      PictureSource source,
      Conversion conversion,
      MomentQueue queue,
      LiveEncoder encoder,
      SenderDriver sender) {
    this.queue = queue;
    this.encoder = encoder;
    this.sender = sender;
    name = source.name();
    timeline = new Timeline(source.pace(), conversion.format().frameRate());
    sound = conversion.hasSound() ? new SoundTrack(encoder::addSound) : null;
    stats = encoder.stats();
  }

  /** Returns when the queue has ended. */
  void playToEnd() throws InterruptedException {
    while (!queue.isOver()) {
      long nowNanos = SystemClock.nowNanos();
      long giveUpNanos = Math.min(timeline.giveUpNanos(), nowNanos + LONGEST_WAIT_NANOS);
      Moment moment = queue.poll(giveUpNanos - nowNanos);
      if (moment != null) {
        play(moment);
      } else if (SystemClock.nowNanos() >= timeline.giveUpNanos()) {
        send(timeline.filler(), timeline.giveUpNanos(), List.of(), false);
      }
    }
  }

  /** Any thread may ask this and the next two. */
  EncoderStats stats() {
    return stats;
  }

  /** Returns how many pictures the host was too slow for. */
  long skipped() {
    return skipped;
  }

  /** Returns a count that grows while the source gives anything. */
  long progress() {
    return moments;
  }

  @SuppressWarnings("NonAtomicVolatileUpdate") // Only this thread writes.
  private void play(Moment moment) throws InterruptedException {
    Slot slot = timeline.place(moment, SystemClock.nowNanos());
    for (Slot next = timeline.fillerBefore(slot);
        !next.equals(slot);
        next = timeline.fillerBefore(slot)) {
      moments++;
      send(next, next.dueNanos(), List.of(), false);
    }
    moments++;
    if (moment.picture() != null) {
      if (picture != null) {
        queue.recycle(picture);
      }
      picture = moment.picture();
    }
    send(slot, slot.dueNanos(), moment.sound(), moment.picture() != null);
  }

  private void send(Slot slot, long dueNanos, List<Moment.Sound> frames, boolean newPicture)
      throws InterruptedException {
    sleepUntil(dueNanos);
    if (sound != null) {
      sound.playTo(slot.pts(), frames, timeline.shift());
    }
    long startNanos = SystemClock.nowNanos();
    boolean wanted = newPicture || slot.pts() - encodedPts >= REPEAT_TICKS;
    if (picture != null && wanted && workload.hasTimeFor(dueNanos, startNanos)) {
      Guidance guidance = sender.guidance();
      sender.send(encoder.encode(picture.rewind(), slot.pts(), guidance));
      workload.handleEncoded(startNanos, SystemClock.nowNanos());
      encodedPts = slot.pts();
      stats = encoder.stats();
    } else {
      sender.send(encoder.skip(slot.pts()));
      if (newPicture) {
        workload.handleSkipped();
        skipped = workload.skipped();
      }
    }
    timeline.pass(slot);
    keepUp();
  }

  private void keepUp() {
    if (workload.pollOverload(SystemClock.nowNanos())) {
      String preset = encoder.stats().preset();
      if (encoder.speedUp()) {
        LOG.warn("this host is too slow for the encoder's preset {}; taking a faster one", preset);
      } else {
        warnOnce("this host is too slow even for the fastest preset; give it a smaller picture");
      }
    }
    if (skipped >= SKIPS_TO_TELL) {
      warnOnce("this host does not keep up with the pictures; skipping some, to hold the delay");
    }
    if (timeline.fellBehind()) {
      warnOnce("this host is too slow to decode " + name + ", so it plays slower than it should");
    }
  }

  private void warnOnce(String warning) {
    if (warnings.add(warning)) {
      LOG.warn("{}", warning);
    }
  }

  private static void sleepUntil(long dueNanos) throws InterruptedException {
    do {
      LockSupport.parkNanos(dueNanos - SystemClock.nowNanos());
      if (Thread.interrupted()) {
        throw new InterruptedException();
      }
    } while (SystemClock.nowNanos() < dueNanos);
  }
}
