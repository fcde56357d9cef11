package io.mendcast.encoder;

import io.mendcast.codec.ts.TrackEntry;
import io.mendcast.codec.ts.TsMuxer;
import io.mendcast.encoder.h264.H264Coder;
import io.mendcast.encoder.hevc.HevcCoder;
import io.mendcast.encoder.hevc.StoredSearch;
import io.mendcast.encoder.settings.EncoderSettings;
import io.mendcast.encoder.settings.EncoderStats;
import io.mendcast.encoder.settings.EncoderUnavailableException;
import io.mendcast.encoder.settings.PictureFormat;
import io.mendcast.encoder.settings.Recovery;
import io.mendcast.encoder.settings.VideoCodec;
import io.mendcast.encoder.steering.FrameCoder;
import io.mendcast.encoder.steering.FrameCoder.PresetChange;
import io.mendcast.encoder.steering.FramePlan;
import io.mendcast.encoder.steering.Steering;
import io.mendcast.encoder.stream.SoundCodec;
import io.mendcast.encoder.x264.X264Library;
import io.mendcast.encoder.x265.X265Library;
import io.mendcast.protocol.engine.Datagram;
import io.mendcast.protocol.steering.DamageNews;
import io.mendcast.protocol.steering.Encoded;
import io.mendcast.protocol.steering.Guidance;
import io.mendcast.protocol.steering.RateAdvice;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;

/**
 * Makes an MPEG-TS stream of pictures and sound, one picture at a time and with no delay. It reads
 * no clock, and with one thread the same input gives the same bytes. Times are in ticks of 90 kHz.
 */
public final class LiveEncoder implements PictureEncoder {
  private static final double TICKS_PER_SECOND = 90_000;
  private static final int MAX_EVENTS = 32;

  private final String name;
  private final boolean separateLanes;
  private final FrameCoder coder;
  private final Steering steering;
  private final RateTarget target;
  private final TsMuxer writer;
  private final Deque<EncoderStats.Event> events = new ArrayDeque<>();

  private boolean begun;
  private long firstTicks;
  private long lastTicks;
  private long pictureTicks;
  private long bytes;
  private long frames;
  private long droppedFrames;
  private long keyFrames;
  private long recoveries;

  LiveEncoder(EncoderSettings settings, double frameRate, boolean sound, FrameCoder coder) {
    separateLanes = settings.separateLanes();
    name = settings.codec() == VideoCodec.HEVC ? "the library libx265" : "the library libx264";
    this.coder = coder;
    steering = new Steering(settings, coder.limits(), coder.holeCostsWholeFrame(), frameRate);
    target = new RateTarget(settings, frameRate);
    writer = new TsMuxer(coder.streamType(), sound ? SoundCodec.AAC.track() : null);
  }

  /**
   * Proves on a few small frames, one of them a recovery, that the system's library works. Of x265
   * it uses only what that documents; {@link io.mendcast.encoder.hevc.LayoutProof} has the rest.
   */
  public static void check(VideoCodec codec) throws EncoderUnavailableException {
    PictureFormat format = new PictureFormat(64, 64, 30, 1);
    boolean hevc = codec == VideoCodec.HEVC;
    Recovery recovery = hevc ? Recovery.KEYFRAME : Recovery.RPS_NACK;
    EncoderSettings trial =
        new EncoderSettings(1e6, recovery, 1, 1, Duration.ofSeconds(1)).withCodec(codec);
    ByteBuffer picture = ByteBuffer.allocateDirect(format.bytes());
    try (LiveEncoder encoder = open(trial, format, false, 1)) {
      encoder.encode(picture, 0, Guidance.NONE);
      encoder.encode(picture, 3000, Guidance.NONE);
      long last = encoder.writer.packets() - 1;
      DamageNews lost =
          new DamageNews(true, List.of(new DamageNews.Loss(0, last, last, 1)), 0, 1, 0, 1);
      encoder.encode(picture, 6000, new Guidance(RateAdvice.UNLIMITED, lost, 0));
    } catch (IllegalStateException e) {
      String how = String.valueOf(e.getMessage());
      throw hevc ? X265Library.misbehaves(how) : X264Library.misbehaves(how);
    }
  }

  /** Opens an encoder whose stream has sound or not, and that uses so many threads. */
  public static LiveEncoder open(
      EncoderSettings settings, PictureFormat format, boolean sound, int threads)
      throws EncoderUnavailableException {
    FrameCoder coder =
        switch (settings.codec()) {
          case H264 ->
              new H264Coder(
                  format,
                  settings.bitrate(),
                  settings.encoders(),
                  settings.separateLanes(),
                  threads);
          case HEVC -> new HevcCoder(settings, format, threads, null);
        };
    return new LiveEncoder(settings, format.frameRate(), sound, coder);
  }

  /**
   * Opens an HEVC encoder that runs only the second stage. Each picture's search must be added to
   * {@code stored} before the picture is coded or skipped.
   */
  public static LiveEncoder openPrepared(
      EncoderSettings settings,
      PictureFormat format,
      boolean sound,
      int threads,
      StoredSearch stored)
      throws EncoderUnavailableException {
    FrameCoder coder = new HevcCoder(settings, format, threads, stored);
    return new LiveEncoder(settings, format.frameRate(), sound, coder);
  }

  @Override
  public String name() {
    return name;
  }

  @Override
  public List<String> lacks() {
    return List.of();
  }

  @Override
  public void listTracks(boolean sound, List<TrackEntry> data) {
    if (writer.listTracks(sound ? SoundCodec.AAC.track() : null, data)) {
      steering.restart();
    }
  }

  @Override
  public void addData(int track, byte[] pes, long pts) {
    writer.writeData(track, pes, pts);
  }

  @Override
  public void addSound(byte[] adtsFrame, long pts) {
    writer.addSound(adtsFrame, pts);
  }

  @Override
  public Encoded encode(ByteBuffer picture, long pts, Guidance guidance) {
    begin(pts);
    long nanos = (long) ((double) (pts - firstTicks) * 1e9 / TICKS_PER_SECOND);
    target.handleAdvice(guidance.rate());
    // A source may give fewer pictures than it states, and each then gets more of the rate.
    double seconds = (double) (pts - pictureTicks) / TICKS_PER_SECOND;
    pictureTicks = pts;
    steering.handleGuidance(guidance, target.videoRate() * target.framesApart(seconds), nanos);
    steering.handleKeyFrameAffordable(target.affordsAnotherIntra());
    if (target.isFull(steering.nextLayer() > 0)) {
      steering.handleDropped();
      droppedFrames++;
      return skip(pts);
    }
    Steering.Step step = steering.plan();
    FramePlan plan = step.plan();
    if (plan.key()) {
      target.handleKeyFrame(step.cause() == EncoderStats.Cause.JOINER);
    }
    coder.setRate(target.allowance(seconds).toArriveIn(step.arrivingBits()));
    byte[] unit = coder.code(picture, pts, plan);
    writer.writeTables(pts, plan.key());
    long firstTs = writer.packets();
    writer.writePicture(unit, pts, plan.key());
    steering.handleCoded(plan, unit.length, firstTs, writer.packets() - 1);
    steering.handleIntraShortfall(coder.intraShortfall());
    count(step, unit.length, nanos);
    int lane = separateLanes ? plan.lane() : Datagram.NO_LANE;
    return finish(pts, unit.length, plan.reference() == null, lane);
  }

  @Override
  public Encoded skip(long pts) {
    begin(pts);
    writer.writeTables(pts, false);
    writer.writeClock(pts);
    return finish(pts, 0, false, Datagram.NO_LANE);
  }

  @Override
  public boolean changePreset(int step) {
    PresetChange change = coder.changePreset(step);
    if (change == PresetChange.RESTART) {
      steering.restart();
    }
    return change != PresetChange.NONE;
  }

  @Override
  public EncoderStats stats() {
    return new EncoderStats(
        coder.preset(),
        target.streamRate(),
        bytes,
        frames,
        droppedFrames,
        keyFrames,
        recoveries,
        List.copyOf(events));
  }

  @Override
  public void close() {
    coder.close();
  }

  private void begin(long pts) {
    if (!begun) {
      begun = true;
      firstTicks = pts;
      lastTicks = pts;
      pictureTicks = pts;
    }
  }

  private void count(Steering.Step step, int frameBytes, long nanos) {
    FramePlan plan = step.plan();
    frames++;
    keyFrames += plan.key() ? 1 : 0;
    recoveries += step.cause() == EncoderStats.Cause.DAMAGE ? 1 : 0;
    if (step.cause() != null) {
      events.add(
          new EncoderStats.Event(
              plan.number(), nanos, step.cause(), plan.framesBack(), step.healed(), frameBytes));
    }
    if (events.size() > MAX_EVENTS) {
      events.remove();
    }
  }

  private Encoded finish(long pts, int videoBytes, boolean intra, int lane) {
    byte[] ts = writer.take();
    bytes += ts.length;
    double seconds = (double) Math.max(0, pts - lastTicks) / TICKS_PER_SECOND;
    if (intra) {
      target.handleIntraWritten(ts.length, videoBytes, seconds);
    } else {
      target.handleWritten(ts.length, videoBytes, seconds);
    }
    lastTicks = pts;
    return new Encoded(ts, steering.lastingFrames(), steering.wantsQuickReports(), lane);
  }
}
