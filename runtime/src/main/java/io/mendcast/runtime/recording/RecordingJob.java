package io.mendcast.runtime.recording;

import io.mendcast.input.ffmpeg.Ffmpeg;
import io.mendcast.text.FileNames;
import java.io.Closeable;
import java.io.IOException;
import java.nio.file.Path;
import java.util.concurrent.atomic.AtomicBoolean;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Decides what of a stream goes into which file. Only the recorder's thread uses it. */
final class RecordingJob implements Closeable {
  private static final Logger LOG = LoggerFactory.getLogger(RecordingJob.class);

  /** Each key frame costs every viewer some quality, so it asks again only after this long. */
  private static final long ASK_NANOS = 2_000_000_000L;

  /** Outlasts the usual longest wait for a key frame. */
  private static final long WARN_NANOS = 15_000_000_000L;

  /** A file with what belongs to it. */
  private record Part(Mp4File file, Timeline timeline, SoundTrack sound) {}

  private final Path wanted;
  private final Ffmpeg ffmpeg;
  private final AtomicBoolean keyFrameWanted = new AtomicBoolean();
  private TrackReader reader = new TrackReader();
  private DecodableFrames frames = new DecodableFrames();
  private RecordingName name;
  private @Nullable Part part;
  private @Nullable Long askedNanos;
  private @Nullable Long firstNanos;
  private boolean warned;

  RecordingJob(Path wanted, Ffmpeg ffmpeg) throws IOException {
    this.wanted = wanted;
    this.ffmpeg = ffmpeg;
    name = RecordingName.claim(wanted);
    if (name.path().equals(wanted)) {
      LOG.info("recording to {}", name);
    } else {
      LOG.warn("{} exists and is kept; recording to {}", FileNames.shown(wanted), name);
    }
  }

  /** Any thread may ask. */
  boolean pollKeyFrameWanted() {
    return keyFrameWanted.get() && keyFrameWanted.getAndSet(false);
  }

  void accept(byte[] bytes, long nowNanos) throws IOException {
    for (TrackReader.Unit unit : reader.accept(bytes, nowNanos)) {
      take(unit);
    }
    firstNanos = firstNanos == null ? Long.valueOf(nowNanos) : firstNanos;
    if (part == null && !warned && nowNanos - firstNanos > WARN_NANOS) {
      warned = true;
      LOG.warn("nothing is recorded in {} so far: {}", name, reader.whyNothing());
    }
  }

  /** Joins the stream that follows to the end of the one so far. */
  void restart() throws IOException {
    takeRest();
    reader = new TrackReader();
    frames = new DecodableFrames();
    if (part != null) {
      part.timeline().restart();
    }
  }

  /** Writes all that is held. */
  void end() throws IOException {
    takeRest();
    endPart();
  }

  /** Makes an ordinary MP4 file of the one that has ended, which may take some seconds. */
  void finish() throws IOException {
    if (part == null) {
      LOG.warn(
          "nothing was recorded in {}: {}",
          name,
          firstNanos == null ? "no stream came" : reader.whyNothing());
    } else {
      part.file().finish(part.sound().hasHeardAny());
    }
  }

  @Override
  public void close() throws IOException {
    ffmpeg.close();
    if (part != null) {
      part.file().close();
    }
    name.close();
  }

  private void takeRest() throws IOException {
    for (TrackReader.Unit unit : reader.finish()) {
      take(unit);
    }
  }

  private void take(TrackReader.Unit unit) throws IOException {
    if (unit.isVideo()) {
      takePicture(unit);
    } else if (unit.pts() != TrackReader.NO_TIME && (part != null || !reader.hasVideo())) {
      Part open = part != null ? part : startPart(null);
      open.sound().add(unit, open.timeline().place(unit), reader.tables());
    }
  }

  private void takePicture(TrackReader.Unit unit) throws IOException {
    if (!frames.admits(unit)) {
      if (frames.awaitsKeyFrame()
          && (askedNanos == null || unit.nanos() - askedNanos > ASK_NANOS)) {
        askedNanos = unit.nanos();
        keyFrameWanted.set(true);
      }
      return;
    }
    String codec = unit.stream().codec();
    Part open = part != null && codec.equals(part.file().videoCodec()) ? part : startPart(codec);
    if (unit.pts() == TrackReader.NO_TIME) {
      open.file().writeMoreVideo(unit.payload());
      return;
    }
    long dts = open.timeline().place(unit);
    open.sound().keepUpWith(dts);
    open.file().writeVideo(unit.payload(), dts + unit.ticksUntilShown(), dts);
  }

  private Part startPart(@Nullable String videoCodec) throws IOException {
    if (part != null) {
      endPart();
      finish();
      part.file().close();
      name.close();
      name = RecordingName.claim(wanted);
      LOG.warn("the video is now {}, which needs a file of its own: {}", videoCodec, name);
    }
    Mp4File file = new Mp4File(name, videoCodec, ffmpeg);
    part = new Part(file, new Timeline(), new SoundTrack(file, ffmpeg));
    return part;
  }

  private void endPart() throws IOException {
    if (part != null) {
      part.sound().end(part.timeline().videoEnd());
      part.file().end();
    }
  }
}
