package io.mendcast.input.capture;

import io.mendcast.encoder.PictureEncoder;
import io.mendcast.encoder.settings.EncoderSettings;
import io.mendcast.encoder.settings.PictureFormat;
import io.mendcast.input.capture.Timeline.Slot;
import io.mendcast.input.capture.source.Conversion;
import io.mendcast.input.capture.source.DataTracks;
import io.mendcast.input.capture.source.PictureSource;
import io.mendcast.protocol.steering.Encoded;
import io.mendcast.transport.driver.SenderDriver;
import io.mendcast.transport.socket.SystemClock;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.HashSet;
import java.util.Set;
import java.util.concurrent.atomic.AtomicLong;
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

  /** A frame that takes over this share of its bit rate is of a picture that moves. */
  private static final double MOVING_SHARE = 0.2;

  /** A live source whose sound goes on is taken for dead after this long without a picture. */
  private static final long MAX_STILL_NANOS = 10_000_000_000L;

  /**
   * So many pictures without a slot, beyond one in five, show that the source has become faster.
   */
  private static final int SURPLUS_TO_TELL = 25;

  private final String name;
  private final EncoderSettings settings;
  private final PictureFormat format;
  private final MomentQueue queue;
  private final PictureEncoder encoder;
  private final Search search;
  private final SenderDriver sender;
  private final Timeline timeline;
  private final boolean live;
  private final @Nullable SoundCapture device;

  /**
   * A device captures a change half a picture late, on average, so its sound is delayed as much.
   */
  private final long soundDelayTicks;

  private final Workload workload = new Workload(SystemClock.nowNanos());
  private final AtomicLong progress = new AtomicLong();
  private final Set<String> warnings = new HashSet<>();
  private @Nullable SoundTrack sound;
  private @Nullable ByteBuffer picture;
  private long pictureNanos;
  private int surplus;
  private long encodedPts;
  private boolean pictureIsNew;
  private volatile EncodingStats stats;

  EncodingLoop(
      PictureSource source,
      Conversion conversion,
      EncoderSettings settings,
      MomentQueue queue,
      @Nullable SoundCapture device,
      PictureEncoder encoder,
      Search search,
      SenderDriver sender) {
    this.search = search;
    this.settings = settings;
    this.queue = queue;
    this.device = device;
    this.encoder = encoder;
    this.sender = sender;
    name = source.name();
    format = conversion.format();
    live = source.pace() == PictureSource.Pace.LIVE;
    // A device's sound must not wait for the next picture of a slow source.
    timeline =
        new Timeline(
            source.pace(),
            format.frameRate(),
            source.pace() == PictureSource.Pace.DEVICE ? conversion.framesApart() : 1);
    soundDelayTicks =
        (long) (Timeline.TICKS_A_SECOND * conversion.framesApart() / format.frameRate() / 2);
    sound = conversion.hasSound() ? new SoundTrack(format.frameRate(), encoder::addSound) : null;
    stats = readStats(0);
  }

  /** Returns when the queue has ended. */
  void playToEnd() throws IOException, InterruptedException {
    while (!queue.isOver()) {
      long nowNanos = SystemClock.nowNanos();
      long giveUpNanos = Math.min(timeline.giveUpNanos(), nowNanos + LONGEST_WAIT_NANOS);
      Moment moment = queue.poll(giveUpNanos - nowNanos);
      if (moment != null) {
        play(moment);
      } else if (SystemClock.nowNanos() >= timeline.giveUpNanos()) {
        send(timeline.filler(), timeline.giveUpNanos());
      }
    }
    if (picture != null) {
      if (sound != null) {
        sound.finish();
      }
      sender.send(encoder.finish(timeline.last().pts() + 1));
      stats = readStats(timeline.last().frame());
    }
  }

  /** Any thread may ask. */
  EncodingStats stats() {
    return stats;
  }

  /** Returns a count that grows while the source is alive. Any thread may ask. */
  long progress() {
    return progress.get();
  }

  private void play(Moment moment) throws IOException, InterruptedException {
    Slot slot = timeline.place(moment, SystemClock.nowNanos());
    if (sound == null && !moment.sound().isEmpty()) {
      sound = new SoundTrack(format.frameRate(), encoder::addSound);
    }
    encoder.listTracks(sound != null, moment.data().tracks());
    if (sound != null) {
      sound.add(moment, timeline.shift());
    }
    while (slot != null && !timeline.fillerBefore(slot).equals(slot)) {
      Slot filler = timeline.fillerBefore(slot);
      progress.incrementAndGet();
      send(filler, filler.dueNanos());
    }
    for (DataTracks.Unit unit : moment.data().units()) {
      encoder.addData(unit.track(), unit.pes(), unit.pts() + timeline.shift());
    }
    if (moment.picture() != null || !live || moment.cameNanos() - pictureNanos < MAX_STILL_NANOS) {
      progress.incrementAndGet();
    }
    if (moment.picture() != null) {
      pictureNanos = moment.cameNanos();
      surplus = Math.max(0, surplus + (slot == null ? 4 : -1));
      if (picture != null) {
        queue.recycle(picture);
      }
      picture = moment.picture();
      search.handlePicture(moment.first());
      pictureIsNew = true;
    }
    if (slot != null) {
      send(slot, slot.dueNanos());
    }
  }

  private void send(Slot slot, long dueNanos) throws IOException, InterruptedException {
    sleepUntil(dueNanos);
    if (sound != null) {
      if (device != null) {
        sound.addFromDevice(device.take(), timeline.shift() + soundDelayTicks, slot.pts());
      }
      sound.playTo(slot.pts());
    }
    long startNanos = SystemClock.nowNanos();
    boolean wanted = pictureIsNew || slot.pts() - encodedPts >= REPEAT_TICKS;
    if (picture != null && wanted && workload.hasTimeFor(dueNanos, startNanos)) {
      Encoded encoded = encoder.encode(picture.rewind(), slot.pts(), sender.guidance());
      sender.send(encoded);
      boolean moving =
          encoded.ts().length * Byte.SIZE > MOVING_SHARE * settings.bitrate() / format.frameRate();
      workload.handleEncoded(startNanos, SystemClock.nowNanos(), moving);
      encodedPts = slot.pts();
    } else {
      sender.send(encoder.skip(slot.pts()));
      if (pictureIsNew) {
        workload.handleSkipped();
      }
    }
    pictureIsNew = false;
    timeline.pass(slot);
    stats = readStats(slot.frame());
    keepUp();
  }

  private EncodingStats readStats(long frame) {
    long nanos = Math.round(frame / format.frameRate() * 1e9);
    return new EncodingStats(
        settings,
        format,
        encoder.name(),
        encoder.lacks(),
        encoder.stats(),
        nanos,
        workload.skipped());
  }

  private void keepUp() {
    int step = workload.pollStep(SystemClock.nowNanos());
    if (step != 0) {
      changePreset(step);
    }
    if (workload.skipped() >= SKIPS_TO_TELL) {
      warnOnce("this host does not keep up with the pictures; skipping some, to hold the delay");
    }
    if (sound != null && sound.losesDeviceSound()) {
      warnOnce(
          "sound that comes over 0.5 s from its picture is left out; try another --sound device");
    }
    if (surplus > 4 * SURPLUS_TO_TELL) {
      warnOnce(
          name
              + " now has more pictures a second than at its start; the others are left out until the sender starts again");
    }
    if (timeline.fellBehind()) {
      warnOnce("this host is too slow to decode " + name + ", so it plays slower than it should");
    }
  }

  private void changePreset(int step) {
    String preset = encoder.stats().preset();
    if (!encoder.changePreset(step)) {
      if (step > 0) {
        warnOnce("this host is too slow even for the fastest preset; give it a smaller picture");
      }
      return;
    }
    workload.handleStep(step);
    if (step > 0 && workload.isHurried()) {
      LOG.warn("this host is too slow for the encoder's preset {}; taking a faster one", preset);
    } else {
      String why = step > 0 ? "is busier now" : "has time to spare";
      LOG.info("this host {}, so the encoder takes the preset {}", why, encoder.stats().preset());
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
