package io.mendcast.runtime.recording;

import io.mendcast.codec.ts.Program;
import io.mendcast.concealment.pes.Pes;
import io.mendcast.input.ffmpeg.Ffmpeg;
import java.io.IOException;
import java.util.HexFormat;
import org.jspecify.annotations.Nullable;

/**
 * A file's sound: one track of stereo AAC at 48 kHz without gaps, whatever the stream's sound is
 * and however it changes. Players follow neither a change of codec nor a gap. So each unbroken
 * stretch of sound passes a converter of its own, and silence fills the time between them.
 */
final class SoundTrack {
  /** The 1024 samples of a frame. */
  static final long FRAME_TICKS = 1920;

  /** A frame with its ADTS header, in which both channels have no coefficients. */
  private static final byte[] SILENCE = HexFormat.of().parseHex("fff14c80021ffc210049900219002380");

  /** A gap of this length ends a stretch. The converter fills shorter ones. */
  private static final long MAX_GAP = 2 * Timeline.SECOND;

  /** Silence stays this far behind the picture, since sound comes later than its picture. */
  private static final long SILENCE_LAG = Timeline.SECOND;

  /** Sound that could not be converted is tried again after this long. */
  private static final long RETRY = 10 * Timeline.SECOND;

  /** A stretch of sound. The time of its latest packet is given both as stamped and as placed. */
  private record Stretch(SoundConverter converter, Program.Stream stream, long pts, long time) {
    boolean goesOnWith(TrackReader.Unit unit, long at) {
      return stream.equals(unit.stream())
          && Pes.ticksBetween(pts, unit.pts()) == at - time
          && at - time < MAX_GAP;
    }
  }

  private final Mp4File file;
  private final Ffmpeg ffmpeg;
  private @Nullable Stretch stretch;
  private long retryTime = Long.MIN_VALUE;

  /** Where the next frame goes. The converter's thread moves it too. */
  private long written;

  private boolean heardAny;

  SoundTrack(Mp4File file, Ffmpeg ffmpeg) {
    this.file = file;
    this.ffmpeg = ffmpeg;
  }

  /** Takes a packet of sound, its time in the file, and the tables that describe it. */
  void add(TrackReader.Unit unit, long time, byte[] tables) throws IOException {
    file.throwIfFailed();
    if (stretch != null && !stretch.goesOnWith(unit, time)) {
      endStretch();
    }
    if (stretch == null && time < retryTime) {
      fillUpTo(time);
      return;
    }
    SoundConverter converter =
        stretch != null
            ? stretch.converter()
            : new SoundConverter(ffmpeg, unit.stream(), tables, time, this::write);
    stretch = new Stretch(converter, unit.stream(), unit.pts(), time);
    if (!converter.accept(unit.packets())) {
      retryTime = time + RETRY;
      endStretch();
    }
  }

  /** Fills in silence if the picture has gone on to a time without sound. */
  void keepUpWith(long videoTime) throws IOException {
    if (stretch != null && videoTime - stretch.time() > MAX_GAP + SILENCE_LAG) {
      endStretch();
    }
    // The sound that ends an outage comes after the picture that does, so the lag stays.
    if (stretch == null) {
      fillUpTo(videoTime - SILENCE_LAG);
    }
  }

  /** Writes the rest of the sound, and silence up to a time. */
  void end(long time) throws IOException {
    endStretch();
    fillUpTo(time);
  }

  synchronized boolean hasHeardAny() {
    return heardAny;
  }

  private void endStretch() throws IOException {
    if (stretch != null) {
      stretch.converter().finish();
      stretch = null;
    }
  }

  private synchronized void write(byte[] frame, long time) throws IOException {
    fillUpTo(time);
    if (time >= written - FRAME_TICKS / 2) {
      heardAny = true;
      append(frame);
    }
  }

  private synchronized void fillUpTo(long time) throws IOException {
    while (written < time - FRAME_TICKS / 2) {
      append(SILENCE);
    }
  }

  private void append(byte[] frame) throws IOException {
    file.writeSound(frame, written);
    written += FRAME_TICKS;
  }
}
