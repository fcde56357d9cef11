package io.mendcast.input.capture;

import io.mendcast.encoder.stream.SoundCodec;
import java.util.ArrayDeque;
import java.util.List;
import java.util.Queue;
import java.util.function.ObjLongConsumer;

/**
 * Makes one unbroken track of a source's sound, since players stall on a track with gaps. Silence
 * fills what is missing, and frames that overlap are left out.
 */
final class SoundTrack {
  static final long FRAME_TICKS = SoundCodec.AAC.frameTicks();

  /** How far sound may be off. Over half a frame, so that jitter does not add and drop in turn. */
  private static final long TOLERANCE_TICKS = FRAME_TICKS * 3 / 4;

  /** Sound that is further from its picture has another clock, as around a jump. */
  private static final long MAX_SKEW_TICKS = Timeline.TICKS_A_SECOND / 2;

  private static final int MAX_WAITING = 64;

  /**
   * Pictures do not wait for a device's sound, so that comes about 70 ms after them, and later on a
   * busy host. Silence takes its place only once the device has given nothing for this long.
   */
  private static final long DEVICE_PATIENCE_TICKS = Timeline.TICKS_A_SECOND / 2;

  private static final byte[] SILENCE = SoundCodec.AAC.silence();

  private final ObjLongConsumer<byte[]> sink;
  private final long graceTicks;
  private final Queue<Moment.Sound> waiting = new ArrayDeque<>();
  private long nextPts = -1;
  private long awaitedUntilPts;
  private long strayFrames;

  /** The sink takes ADTS frames, and their times in the stream. */
  SoundTrack(double frameRate, ObjLongConsumer<byte[]> sink) {
    graceTicks = FRAME_TICKS + (long) (Timeline.TOLERANCE * Timeline.TICKS_A_SECOND / frameRate);
    this.sink = sink;
  }

  /**
   * Takes the sound that leads up to a moment.
   *
   * @param shift what to add to the source's times to get those in the stream
   */
  void add(Moment moment, long shift) {
    for (Moment.Sound frame : moment.sound()) {
      if (Math.abs(frame.pts() - moment.pts()) <= MAX_SKEW_TICKS && waiting.size() < MAX_WAITING) {
        waiting.add(new Moment.Sound(frame.pts() + shift, frame.bytes()));
      }
    }
  }

  /**
   * Takes the sound of a device that is read apart from the pictures.
   *
   * @param pts the time that the stream is at
   */
  void addFromDevice(List<Moment.Sound> frames, long shift, long pts) {
    for (Moment.Sound frame : frames) {
      long ahead = frame.pts() + shift - pts;
      if (ahead > -DEVICE_PATIENCE_TICKS
          && ahead < MAX_WAITING * FRAME_TICKS
          && waiting.size() < MAX_WAITING) {
        waiting.add(new Moment.Sound(frame.pts() + shift, frame.bytes()));
        awaitedUntilPts = frame.pts() + shift + DEVICE_PATIENCE_TICKS;
      } else {
        strayFrames++;
      }
    }
  }

  /** Tells whether seconds of a device's sound were too far from the pictures to be sent. */
  boolean losesDeviceSound() {
    return strayFrames * FRAME_TICKS > 5 * Timeline.TICKS_A_SECOND;
  }

  /** Carries the track on to a time of the stream. */
  void playTo(long pts) {
    while (!waiting.isEmpty() && waiting.element().pts() <= pts + FRAME_TICKS) {
      play(waiting.remove());
    }
    nextPts = nextPts < 0 ? pts : nextPts;
    // A picture's slot may be later than its own time, so sound just before it may yet come.
    if (pts >= awaitedUntilPts) {
      fillTo(pts - graceTicks);
    }
  }

  /** Puts out all that waits, since the stream ends. */
  void finish() {
    waiting.forEach(this::play);
    waiting.clear();
  }

  private void play(Moment.Sound frame) {
    nextPts = nextPts < 0 ? frame.pts() : nextPts;
    fillTo(frame.pts() - TOLERANCE_TICKS);
    if (frame.pts() >= nextPts - TOLERANCE_TICKS) {
      put(frame.bytes());
    }
  }

  private void fillTo(long pts) {
    while (nextPts < pts) {
      put(SILENCE);
    }
  }

  private void put(byte[] frame) {
    sink.accept(SoundCodec.AAC.withHeader(frame), nextPts);
    nextPts += FRAME_TICKS;
  }
}
