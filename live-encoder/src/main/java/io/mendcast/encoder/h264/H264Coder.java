package io.mendcast.encoder.h264;

import static com.google.common.base.Preconditions.checkState;

import io.mendcast.codec.frames.StartCodes;
import io.mendcast.encoder.settings.EncoderUnavailableException;
import io.mendcast.encoder.settings.PictureFormat;
import io.mendcast.encoder.steering.FrameCoder;
import io.mendcast.encoder.steering.FramePlan;
import io.mendcast.encoder.steering.ReferenceLimits;
import io.mendcast.encoder.x264.X264Encoder;
import io.mendcast.encoder.x264.X264Library;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Codes frames as they are planned, with one x264 for each lane.
 *
 * <p>x264 predicts from the latest frame that it has not been told to forget, so that is how a
 * reference is chosen. Its headers are then replaced, which joins the lanes into one stream, and
 * lets a decoder hold fewer frames than x264 does.
 */
public final class H264Coder implements FrameCoder {
  /** Each takes about two thirds of the time of the one before. */
  private static final List<String> PRESETS = List.of("veryfast", "superfast", "ultrafast");

  /** Leaves room for the longer header, in the 1,288 bytes that 7 TS packets carry. */
  private static final int SLICE_BYTES = 1270;

  /** No eye sees the gain of a finer quantiser, so a still picture is left at this one. */
  private static final int FINEST_QUANTISER = 12;

  /** How much coarser each layer is. Nothing lasting is predicted from the upper ones. */
  private static final float[] LAYER_QUANTISERS = {0, 3, 4};

  private static final int STREAM_TYPE = 0x1B;
  private static final byte[] DELIMITER = {0x09, 0x30};

  private final PictureFormat format;
  private final H264Level level;
  private final ReferenceLimits limits;
  private final int threads;
  private final SliceHeaders headers;
  private final float[] offsets;
  private final X264Encoder[] lanes;
  private int preset;
  private Map<String, String> rate;
  private boolean cabac;

  /** Opens the encoders. {@code bitrate} is the most that {@link #setRate} will ask for. */
  public H264Coder(PictureFormat format, double bitrate, int laneCount, int threads)
      throws EncoderUnavailableException {
    this.format = format;
    this.threads = threads;
    level = H264Level.of(format, bitrate);
    limits = ReferenceLimits.of(level.references(format), H264Level.MAX_REFERENCES, laneCount);
    headers = new SliceHeaders(limits.longTermSlots());
    offsets = new float[format.macroblocks()];
    lanes = new X264Encoder[laneCount];
    rate = rateOptions(bitrate, bitrate / 2);
    openLanes();
  }

  @Override
  public int streamType() {
    return STREAM_TYPE;
  }

  @Override
  public ReferenceLimits limits() {
    return limits;
  }

  @Override
  public boolean holeCostsWholeFrame() {
    return false;
  }

  @Override
  public String preset() {
    return PRESETS.get(preset);
  }

  @Override
  public boolean speedUp() {
    if (preset == PRESETS.size() - 1) {
      return false;
    }
    preset++;
    try {
      openLanes();
    } catch (EncoderUnavailableException refused) {
      preset--;
      return false;
    }
    return true;
  }

  @Override
  public void setRate(double bitsPerSecond, double bufferBits) {
    rate = rateOptions(bitsPerSecond, bufferBits);
    for (X264Encoder lane : lanes) {
      lane.reconfigure(rate);
    }
  }

  @Override
  public byte[] code(ByteBuffer picture, long pts, FramePlan plan) {
    X264Encoder lane = lanes[plan.lane()];
    if (plan.framesBackInLane() > 1) {
      lane.forgetFrom(plan.numberInLane() - plan.framesBackInLane() + 1);
    }
    headers.begin(plan);
    List<byte[]> units = new ArrayList<>(List.of(DELIMITER));
    boolean intra = plan.reference() == null;
    for (byte[] unit : lane.encode(picture, plan.numberInLane(), intra, offsetsOf(plan))) {
      int type = unit[0] & 0x1F;
      if (type == 8 && plan.key()) {
        cabac = X264Slice.usesCabac(unit);
        units.addAll(List.of(SequenceHeader.write(format, level), unit));
      } else if (type == 1 || type == 5) {
        X264Slice slice = new X264Slice(unit, cabac);
        checkState(slice.framesBack == plan.framesBackInLane(), "it chose another reference");
        units.add(slice.after(headers.write(plan, slice.firstMacroblock)));
      }
    }
    return StartCodes.joinNalUnits(units);
  }

  @Override
  public void close() {
    Arrays.stream(lanes).forEach(X264Encoder::close);
  }

  private float @Nullable [] offsetsOf(FramePlan plan) {
    if (plan.layer() == 0) {
      return null;
    }
    Arrays.fill(offsets, LAYER_QUANTISERS[plan.layer()]);
    return offsets;
  }

  /** Replaces all the lanes, or none. */
  private void openLanes() throws EncoderUnavailableException {
    List<X264Encoder> opened = new ArrayList<>();
    try {
      while (opened.size() < lanes.length) {
        opened.add(new X264Encoder(X264Library.load(), format, preset(), options()));
      }
    } catch (EncoderUnavailableException e) {
      opened.forEach(X264Encoder::close);
      throw e;
    }
    for (int lane = 0; lane < lanes.length; lane++) {
      if (lanes[lane] != null) {
        lanes[lane].close();
      }
      lanes[lane] = opened.get(lane);
    }
  }

  private Map<String, String> options() {
    Map<String, String> options = new HashMap<>(rate);
    options.put("threads", String.valueOf(threads));
    options.put("fps", Math.round(1001 * format.frameRate()) + "/1001");
    options.put("level", String.valueOf(level.number()));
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
  private Map<String, String> rateOptions(double bitsPerSecond, double bufferBits) {
    String kilobits = String.valueOf(Math.max(1, Math.round(bitsPerSecond / 1000)));
    String buffer = String.valueOf(Math.max(1, Math.round(bufferBits / 1000 / lanes.length)));
    return Map.of("bitrate", kilobits, "vbv-maxrate", kilobits, "vbv-bufsize", buffer);
  }
}
