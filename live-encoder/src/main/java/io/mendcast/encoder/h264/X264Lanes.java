package io.mendcast.encoder.h264;

import io.mendcast.encoder.settings.EncoderUnavailableException;
import io.mendcast.encoder.settings.PictureFormat;
import io.mendcast.encoder.steering.FrameCoder.PresetChange;
import io.mendcast.encoder.steering.FramePlan;
import io.mendcast.encoder.x264.X264Encoder;
import io.mendcast.encoder.x264.X264Library;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** One x264 for each lane, and the preset, the rate and the options that they share. */
final class X264Lanes implements AutoCloseable {
  /** Each takes about two thirds of the time of the one before. */
  private static final List<String> PRESETS =
      List.of("medium", "faster", "veryfast", "superfast", "ultrafast");

  private static final int FIRST_PRESET = PRESETS.indexOf("veryfast");

  /** It alone has no CABAC and no deblocking. The others differ only in how they search. */
  private static final int FASTEST_PRESET = PRESETS.size() - 1;

  /** Leaves room for the longer header, in the 1,288 bytes that 7 TS packets carry. */
  private static final int SLICE_BYTES = 1270;

  /** No eye sees the gain of a finer quantiser, so a still picture is left at this one. */
  private static final int FINEST_QUANTISER = 12;

  /** x264 is told a new rate once it has changed by this share. */
  private static final double RATE_STEP = 0.01;

  private final PictureFormat format;
  private final H264Level level;
  private final int count;
  private final int threads;
  private final List<X264Encoder> lanes = new ArrayList<>();
  private int preset = FIRST_PRESET;
  private double bitsPerSecond;
  private double bufferBits;
  private byte[] pictureSet = new byte[0];

  X264Lanes(PictureFormat format, H264Level level, double bitrate, int count, int threads)
      throws EncoderUnavailableException {
    this.format = format;
    this.level = level;
    this.count = count;
    this.threads = threads;
    bitsPerSecond = bitrate;
    bufferBits = bitrate / 2;
    openAll(preset);
  }

  int count() {
    return count;
  }

  String preset() {
    return PRESETS.get(preset);
  }

  PresetChange changePreset(int step) {
    int next = preset + step;
    if (next < 0 || next > FASTEST_PRESET) {
      return PresetChange.NONE;
    }
    boolean restarts = preset == FASTEST_PRESET || next == FASTEST_PRESET;
    try {
      if (restarts) {
        openAll(next);
      }
      for (X264Encoder lane : lanes) {
        lane.reconfigure(PRESETS.get(next), options());
      }
    } catch (EncoderUnavailableException refused) {
      return PresetChange.NONE;
    }
    preset = next;
    return restarts ? PresetChange.RESTART : PresetChange.SEAMLESS;
  }

  /** Sets the rate as if every frame of the format had a picture. */
  void setRate(double newBitsPerSecond, double newBufferBits) {
    if (Math.abs(newBitsPerSecond - bitsPerSecond) > RATE_STEP * bitsPerSecond
        || Math.abs(newBufferBits - bufferBits) > RATE_STEP * bufferBits) {
      bitsPerSecond = newBitsPerSecond;
      bufferBits = newBufferBits;
      lanes.forEach(lane -> lane.reconfigure(rateOptions()));
    }
  }

  X264Frame code(ByteBuffer picture, FramePlan plan, float @Nullable [] offsets) {
    X264Encoder lane = lanes.get(plan.lane());
    if (plan.framesBackInLane() > 1) {
      lane.forgetFrom(plan.numberInLane() - plan.framesBackInLane() + 1);
    }
    boolean intra = plan.reference() == null;
    X264Frame frame =
        X264Frame.of(lane.encode(picture, plan.numberInLane(), intra, offsets), pictureSet);
    pictureSet = frame.pictureSet();
    return frame;
  }

  /**
   * Codes the last frame, an intra frame, again with a given quantiser and no limit to its size. A
   * running x264 cannot be given a fuller buffer, so the lane gets a new one. Returns nothing if
   * that cannot be opened.
   */
  Optional<X264Frame> recodeIntra(ByteBuffer picture, FramePlan plan, int quantiser) {
    Map<String, String> options = options();
    options.put("zones", "0,0,q=" + quantiser);
    options.put("vbv-bufsize", "1000000");
    try {
      // A slow preset would take several frames' time for it.
      X264Encoder fresh = open(Math.max(preset, FIRST_PRESET), options);
      lanes.set(plan.lane(), fresh).close();
    } catch (EncoderUnavailableException refused) {
      return Optional.empty();
    }
    X264Frame frame = code(picture, plan, null);
    try {
      lanes.get(plan.lane()).reconfigure(preset(), options());
    } catch (EncoderUnavailableException e) {
      throw new IllegalStateException("it refuses options that it took before", e);
    }
    return Optional.of(frame);
  }

  @Override
  public void close() {
    lanes.forEach(X264Encoder::close);
  }

  /** Replaces all the lanes, or none. */
  private void openAll(int withPreset) throws EncoderUnavailableException {
    List<X264Encoder> opened = new ArrayList<>();
    try {
      while (opened.size() < count) {
        opened.add(open(withPreset, options()));
      }
    } catch (EncoderUnavailableException e) {
      opened.forEach(X264Encoder::close);
      throw e;
    }
    close();
    lanes.clear();
    lanes.addAll(opened);
  }

  private X264Encoder open(int withPreset, Map<String, String> options)
      throws EncoderUnavailableException {
    return new X264Encoder(X264Library.load(), format, PRESETS.get(withPreset), options);
  }

  private Map<String, String> options() {
    Map<String, String> options = new HashMap<>(rateOptions());
    options.put("threads", String.valueOf(threads));
    options.put("fps", Math.round(1001 * format.frameRate()) + "/1001");
    // By the true level, x264 would hold a fine intra frame to its guess of the size, which for
    // text is several times too high. So the level's limits are kept without its help.
    options.put("level", "62");
    options.put("mvrange", String.valueOf(level.vectorRange()));
    options.put("keyint", "infinite");
    options.put("scenecut", "0");
    options.put("ref", "1");
    options.put("dpb-size", String.valueOf(H264Level.MAX_REFERENCES));
    options.put("weightp", "0");
    options.put("stitchable", "1"); // The lanes share one picture parameter set.
    options.put("slice-max-size", String.valueOf(SLICE_BYTES));
    options.put("qpmin", String.valueOf(FINEST_QUANTISER));
    options.put("psy", "0");
    // Offsets need adaptive quantisation, but bits that it moves about are lost to PSNR.
    options.put("aq-mode", "1");
    options.put("aq-strength", "0.001");
    return options;
  }

  /** Each lane is told the whole rate, since it counts time in its own frames. */
  private Map<String, String> rateOptions() {
    String kilobits = kilobits(bitsPerSecond);
    String buffer = kilobits(Math.min(bufferBits / count, level.frameBits(format)));
    return Map.of("bitrate", kilobits, "vbv-maxrate", kilobits, "vbv-bufsize", buffer);
  }

  private static String kilobits(double bits) {
    return String.valueOf(Math.max(1, Math.round(bits / 1000)));
  }
}
