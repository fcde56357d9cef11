package io.mendcast.encoder.h264;

import static com.google.common.base.Preconditions.checkState;

import io.mendcast.codec.frames.StartCodes;
import io.mendcast.encoder.settings.EncoderUnavailableException;
import io.mendcast.encoder.settings.PictureFormat;
import io.mendcast.encoder.steering.FrameCoder;
import io.mendcast.encoder.steering.FramePlan;
import io.mendcast.encoder.steering.ReferenceLimits;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Codes frames as they are planned, with one x264 for each lane.
 *
 * <p>x264 predicts from the latest frame that it has not been told to forget, so that is how a
 * reference is chosen. Its headers are then replaced, which joins the lanes into one stream, and
 * lets a decoder hold fewer frames than x264 does.
 */
public final class H264Coder implements FrameCoder {
  /** How much coarser each layer is. Nothing lasting is predicted from the upper ones. */
  private static final float[] LAYER_QUANTISERS = {0, 3, 4};

  private static final int STREAM_TYPE = 0x1B;
  private static final byte[] DELIMITER = {0x09, 0x30};

  private final PictureFormat format;
  private final H264Level level;
  private final byte[] sequenceHeader;
  private final ReferenceLimits limits;
  private final SliceHeaders headers;
  private final float[] offsets;
  private final X264Lanes lanes;
  private final Sharpness sharpness = new Sharpness();
  private double intraBytes;
  private double arrivingBytes;

  /** Opens the encoders. {@code bitrate} is the most that {@link #setRate} will ask for. */
  public H264Coder(
      PictureFormat format, double bitrate, int laneCount, boolean separateLanes, int threads)
      throws EncoderUnavailableException {
    this.format = format;
    level = H264Level.of(format, bitrate);
    sequenceHeader = SequenceHeader.write(format, level, separateLanes);
    limits = ReferenceLimits.of(level.references(format), H264Level.MAX_REFERENCES, laneCount);
    headers = new SliceHeaders(limits.longTermSlots());
    offsets = new float[format.macroblocks()];
    lanes = new X264Lanes(format, level, bitrate, laneCount, threads);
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
  public double intraShortfall() {
    return sharpness.shortfall();
  }

  @Override
  public String preset() {
    return lanes.preset();
  }

  @Override
  public PresetChange changePreset(int step) {
    return lanes.changePreset(step);
  }

  @Override
  public void setRate(Allowance allowance) {
    lanes.setRate(allowance.bitsPerSecond() * allowance.framesApart(), allowance.bufferBits());
    intraBytes =
        Math.min(allowance.intraBits() / lanes.count(), level.frameBits(format)) / Byte.SIZE;
    arrivingBytes = allowance.arrivingBits() / Byte.SIZE;
  }

  @Override
  public byte[] code(ByteBuffer picture, long pts, FramePlan plan) {
    X264Frame frame = lanes.code(picture, plan, offsetsOf(plan));
    if (plan.reference() == null) {
      frame =
          sharpness.keep(
              frame,
              intraBytes,
              arrivingBytes,
              quantiser -> lanes.recodeIntra(picture, plan, quantiser));
    } else if (plan.layer() == 0) {
      sharpness.handlePredicted(frame);
    }
    headers.begin(plan);
    List<byte[]> units = new ArrayList<>(List.of(DELIMITER));
    if (plan.key()) {
      units.addAll(List.of(sequenceHeader, frame.pictureSet()));
    }
    for (X264Slice slice : frame.slices()) {
      checkState(slice.framesBack == plan.framesBackInLane(), "it chose another reference");
      units.add(slice.after(headers.write(plan, slice.firstMacroblock)));
    }
    return StartCodes.joinNalUnits(units);
  }

  @Override
  public void close() {
    lanes.close();
  }

  private float @Nullable [] offsetsOf(FramePlan plan) {
    if (plan.layer() == 0) {
      return null;
    }
    Arrays.fill(offsets, LAYER_QUANTISERS[plan.layer()]);
    return offsets;
  }
}
