package io.mendcast.encoder;

import static com.google.common.base.Preconditions.checkArgument;

import com.google.common.collect.EvictingQueue;
import io.mendcast.codec.AccessUnit;
import io.mendcast.codec.ts.TrackEntry;
import io.mendcast.codec.ts.TsMuxer;
import io.mendcast.encoder.settings.EncoderSettings;
import io.mendcast.encoder.settings.EncoderStats;
import io.mendcast.encoder.steering.KeyFrameSteering;
import io.mendcast.encoder.stream.SoundCodec;
import io.mendcast.encoder.stream.UnbrokenSound;
import io.mendcast.protocol.steering.Encoded;
import io.mendcast.protocol.steering.Guidance;
import java.util.List;
import java.util.Queue;
import org.jspecify.annotations.Nullable;

/**
 * Stands for an encoder outside the process, which can make a key frame and take a new rate. Its
 * pictures and its sound go in, and MPEG-TS comes out. The sender's guidance goes in, and {@link
 * Orders} for that encoder come out.
 *
 * <p>It reads no clock. Times are nanoseconds since the stream began, and frames come in the order
 * in which they are shown.
 */
public final class ExternalEncoder {
  /** The kinds of steering that such an encoder cannot follow. */
  public static final List<String> LACKS =
      List.of("reference selection", "intra refresh", "layers", "lanes");

  private static final long MILLI = 1_000_000;
  private static final int MAX_EVENTS = 32;

  /** The stream's times start here, since the first frames were captured before it began. */
  private static final long START_NANOS = 1000 * MILLI;

  /** About how long a picture takes to come. The PCR is this far behind the present. */
  private static final long CLOCK_LAG_NANOS = 50 * MILLI;

  /** Without a picture for this long, the PCR and the sound leave by themselves. */
  private static final long CLOCK_GAP_NANOS = 50 * MILLI;

  /** Sound that stays away for this long is not merely late, and silence takes its place. */
  private static final long SOUND_PATIENCE_NANOS = 400 * MILLI;

  /** The frames of the pause card are this far apart. */
  private static final long CARD_FRAME_NANOS = 100 * MILLI;

  /** The encoder is told a new rate once it has changed by this share. */
  private static final double RATE_STEP = 0.05;

  /**
   * What the encoder should do.
   *
   * @param keyFrames a count that grows each time that the next frame should be a key frame
   * @param videoRate in bit/s
   * @param hold whether it should leave pictures out, since the link or the rate is overdrawn
   */
  public record Orders(long keyFrames, long videoRate, boolean hold) {}

  private final double frameRate;
  private final RateTarget target;
  private final KeyFrameSteering steering;
  private final TsMuxer writer;
  private final @Nullable UnbrokenSound sound;
  private final Queue<EncoderStats.Event> events = EvictingQueue.create(MAX_EVENTS);

  private Orders orders = new Orders(0, 0, false);
  private List<AccessUnit> card = List.of();
  private List<AccessUnit> cardLeft = List.of();
  private boolean paused;
  private boolean awaitsKeyFrame = true;
  private long nowNanos;
  private long writtenNanos;
  private long cardDueNanos;
  private long soundHeardNanos;
  private long pictureTicks;
  private long heldNanos;
  private long bytes;
  private long frames;
  private long keyFrames;
  private long recoveries;

  /** Of the settings, layers and lanes do not count. The codec is null for no sound. */
  public ExternalEncoder(EncoderSettings settings, double frameRate, @Nullable SoundCodec codec) {
    this(settings, frameRate, codec, true);
  }

  private ExternalEncoder(
      EncoderSettings settings, double frameRate, @Nullable SoundCodec codec, boolean fillsGaps) {
    this.frameRate = frameRate;
    target = new RateTarget(settings, frameRate);
    steering =
        new KeyFrameSteering(
            frameRate, settings.keyFrameInterval(), settings.recovery().usesReports());
    writer =
        new TsMuxer(settings.codec().syntax().streamType(), codec == null ? null : codec.track());
    sound = codec != null && fillsGaps ? new UnbrokenSound(codec, writer) : null;
  }

  /** Makes one whose sound, if it has any, is AAC that comes by {@link #addTimedSound}. */
  public static ExternalEncoder forTimedSound(
      EncoderSettings settings, double frameRate, boolean sound) {
    return new ExternalEncoder(settings, frameRate, sound ? SoundCodec.AAC : null, false);
  }

  /** Returns the time that the stream gives as so many ticks of 90 kHz. */
  public static long nanosAt(long ticks) {
    return ticks * 100_000 / 9 - START_NANOS;
  }

  /** Takes the time alone. */
  public void handleTime(long nowNanos) {
    heldNanos += orders.hold() && !paused ? nowNanos - this.nowNanos : 0;
    this.nowNanos = nowNanos;
  }

  /** Takes the time and the sender's news. Call it before each picture, and every 20 ms or so. */
  public void handleGuidance(Guidance guidance, long nowNanos) {
    handleTime(nowNanos);
    target.handleAdvice(guidance.rate());
    steering.handleGuidance(guidance, target.videoRate(), nowNanos);
  }

  /** Returns what the encoder should do from now on. They often equal the last ones. */
  public Orders pollOrders() {
    boolean hold = target.isFull(false);
    boolean asks = !paused && !hold && steering.pollRequest();
    long rate = Math.round(target.videoRate());
    boolean changed = Math.abs(rate - orders.videoRate()) > RATE_STEP * (double) rate;
    orders =
        new Orders(orders.keyFrames() + (asks ? 1 : 0), changed ? rate : orders.videoRate(), hold);
    return orders;
  }

  /** Returns by how many bits the encoder may run ahead of its rate. */
  public double bufferBits() {
    return target.bufferBits();
  }

  /** Counts a picture that the encoder could not take among those that were dropped. */
  public void handleLeftOut() {
    heldNanos += Math.round(1e9 / frameRate);
  }

  /** Lists these tracks from now on, in a stream that was made {@link #forTimedSound}. */
  public void listTracks(boolean timedSound, List<TrackEntry> data) {
    if (writer.listTracks(timedSound ? SoundCodec.AAC.track() : null, data) && frames > 0) {
      steering.restart();
    }
  }

  /** Takes a PES packet of a data track, by its index. */
  public void addData(int track, byte[] pes, long nanos) {
    writer.writeData(track, pes, ticks(nanos));
  }

  /** Takes a frame of a track that has no gaps, with its header. */
  public void addTimedSound(byte[] adtsFrame, long nanos) {
    writer.addSound(adtsFrame, ticks(nanos));
  }

  /** Takes a frame of sound without a header. It leaves with the next picture or PCR. */
  public void addSound(byte[] frame, long capturedNanos) {
    if (sound != null && !paused && !awaitsKeyFrame) {
      sound.add(frame, ticks(Math.min(capturedNanos, nowNanos + CLOCK_GAP_NANOS)));
      soundHeardNanos = nowNanos;
    }
  }

  /** Returns the stream for a picture, or null if it is hidden or no decoder could show it. */
  public @Nullable Encoded addPicture(AccessUnit picture, long capturedNanos) {
    if (paused || (awaitsKeyFrame && !picture.isKey())) {
      return null;
    }
    if (frames == 0 && sound != null) {
      sound.fillUntil(ticks(capturedNanos));
    }
    awaitsKeyFrame = false;
    return write(picture, Math.min(capturedNanos, nowNanos));
  }

  /** Returns what is due without a picture, if anything is: the pause card, or sound and a PCR. */
  public @Nullable Encoded pollIdle() {
    if (paused && !card.isEmpty() && nowNanos >= cardDueNanos) {
      cardDueNanos = Math.max(cardDueNanos, nowNanos - CARD_FRAME_NANOS / 2) + CARD_FRAME_NANOS;
      List<AccessUnit> left = cardLeft.isEmpty() ? card : cardLeft;
      cardLeft = left.subList(1, left.size());
      return write(left.get(0), nowNanos - CLOCK_LAG_NANOS);
    }
    return frames == 0 || nowNanos - writtenNanos < CLOCK_GAP_NANOS ? null : writeClock();
  }

  /** Returns the sound, the tables and a PCR, for a time that has no picture. */
  public Encoded writeClock() {
    writeTablesAndSound(false);
    writer.writeClock(clockTicks());
    return finish(0);
  }

  /** Takes the frames that are shown again and again in a pause, ten each second. */
  public void setPauseCard(List<AccessUnit> pictures) {
    checkArgument(
        pictures.size() > 1 && pictures.get(0).isKey(),
        "a pause card that is not a key frame with others after it");
    card = pictures.stream().map(AccessUnit::markedAsPaused).toList();
  }

  /** Replaces the picture with the pause card, and the sound with silence. */
  public void pause() {
    if (!paused) {
      paused = true;
      cardLeft = List.of();
      cardDueNanos = nowNanos;
    }
  }

  /** Ends a pause, or takes the frames of another encoder. The picture goes on at a key frame. */
  public void resume() {
    paused = false;
    awaitsKeyFrame = true;
    steering.restart();
  }

  /** Returns the totals so far, with the name of the encoder in place of a preset. */
  public EncoderStats stats(String name) {
    long dropped = Math.round(frameRate * (double) heldNanos / 1e9);
    return new EncoderStats(
        name,
        target.streamRate(),
        bytes,
        frames,
        dropped,
        keyFrames,
        recoveries,
        List.copyOf(events));
  }

  private Encoded write(AccessUnit picture, long capturedNanos) {
    byte[] unit = picture.bytes();
    // Far enough apart for a container that counts in milliseconds.
    pictureTicks = Math.max(ticks(capturedNanos), pictureTicks + ticks(MILLI) - ticks(0));
    writeTablesAndSound(picture.isKey());
    long firstTs = writer.packets();
    writer.writePicture(unit, pictureTicks, picture.isKey(), clockTicks());
    EncoderStats.Event event =
        steering.handleCoded(picture.isKey(), unit.length, firstTs, writer.packets() - 1);
    frames++;
    if (event != null && !paused) {
      events.add(event);
      keyFrames++;
      recoveries += event.cause() == EncoderStats.Cause.DAMAGE ? 1 : 0;
    }
    return finish(unit.length);
  }

  private void writeTablesAndSound(boolean beforeKeyFrame) {
    writer.writeTables(clockTicks(), beforeKeyFrame);
    if (sound != null && (paused || nowNanos - soundHeardNanos >= SOUND_PATIENCE_NANOS)) {
      sound.fillUntil(clockTicks());
    }
    writer.flushSound();
  }

  private Encoded finish(int videoBytes) {
    byte[] ts = writer.take();
    bytes += ts.length;
    // Any frame may be as large as a key frame, and draw on the rate that has gone unused.
    target.handleIntraWritten(ts.length, videoBytes, (double) (nowNanos - writtenNanos) / 1e9);
    writtenNanos = nowNanos;
    return new Encoded(ts, steering.lastingFrames(), false);
  }

  private long clockTicks() {
    return ticks(nowNanos - CLOCK_LAG_NANOS);
  }

  private static long ticks(long nanos) {
    return (Math.max(0, START_NANOS + nanos) * 9 + 50_000) / 100_000;
  }
}
