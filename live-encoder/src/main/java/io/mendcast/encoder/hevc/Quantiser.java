package io.mendcast.encoder.hevc;

import io.mendcast.encoder.blocks.Analysis;
import io.mendcast.encoder.settings.PictureFormat;
import io.mendcast.encoder.steering.FrameCoder.Allowance;
import java.util.OptionalInt;

/**
 * Chooses each frame's quantiser, so that the video keeps to its rate. x265's own rate control
 * looks ahead at each picture, which would take much of the time that a stored search saves, and it
 * knows nothing of an older reference.
 *
 * <p>Frames fill a bucket that drains at the rate. The quantiser aims at a bucket that is partly
 * full, and no frame may overflow it.
 */
final class Quantiser {
  /** No eye sees the gain of a finer one, so a still picture is left at this. */
  static final int FINEST = 12;

  static final int COARSEST = Analysis.COARSEST;

  /** How much coarser each layer is. Nothing lasting is predicted from the upper ones. */
  private static final int[] LAYER_STEPS = {0, 3, 4};

  /** An intra frame is finer by this much, since all that follows builds on it. */
  private static final int INTRA_STEPS = 2;

  /** So many steps halve the bytes of a P frame, and of an intra frame. */
  private static final double HALVING = 5, INTRA_HALVING = 7;

  /** A fuller bucket wastes less of the rate on easy frames, and leaves less for a key frame. */
  private static final double AIM = 0.25;

  /** The weight of the latest frame. More follows a new scene sooner, and makes quality waver. */
  private static final double SMOOTHING = 0.1;

  /** One frame counts as so many usual ones at most, since a key frame says little of the next. */
  private static final double OUTLIER = 4;

  /** Camera footage takes about so many bits a pixel at this quantiser. It is the first guess. */
  private static final double USUAL_BITS = 0.1, USUAL_QUANTISER = 31;

  /** A stored quantiser is followed while that is within so many steps of what the rate asks. */
  private static final double SLACK = 1;

  private final PictureFormat format;

  /**
   * The rate's bits for one frame of the format, and for one picture, of which there may be fewer.
   */
  private double slotBits;

  private double frameBits;
  private double framesApart = 1;
  private double intraBits;
  private double bucketBits;
  private double level;

  /** The bits that a usual frame and an intra frame would take at quantiser 0; 0 if unknown. */
  private double usualCost;

  private double intraCost;

  /** The last frame's quantiser, had it been a P frame of the base layer. */
  private int base = -1;

  /** How much coarser than the stored quantisers the frames are. */
  private double offset;

  Quantiser(PictureFormat format, double bitsPerSecond, double bufferBits) {
    this.format = format;
    setRate(new Allowance(bitsPerSecond, 1, bufferBits, 0));
  }

  /** Takes the allowance before each picture. */
  void setRate(Allowance allowance) {
    framesApart += SMOOTHING * (allowance.framesApart() - framesApart);
    slotBits = allowance.bitsPerSecond() / format.frameRate();
    frameBits = slotBits * framesApart;
    intraBits = allowance.intraBits();
    bucketBits = Math.max(allowance.bufferBits(), slotBits);
    level = Math.min(level, bucketBits);
  }

  /** Returns the rate's bits for one picture. */
  double frameBits() {
    return frameBits;
  }

  /** Lets the time of so many frames pass. */
  void drain(long frames) {
    level = Math.max(0, level - slotBits * (double) frames);
  }

  /**
   * Returns the next frame's quantiser. {@code stored} is that of its first stage, if it has one.
   */
  int choose(boolean intra, int layer, OptionalInt stored) {
    double wanted = base;
    if (base < 0) {
      double bits = frameBits / format.width() / format.height();
      wanted = USUAL_QUANTISER + HALVING * log2(USUAL_BITS / bits);
    } else if (usualCost > 0) {
      double share = Math.max(AIM, 1 + AIM - level / bucketBits);
      double asked = HALVING * log2(usualCost / (frameBits * share));
      // A finer frame pays for sharpening all that is still, so that goes one step at a time.
      wanted = Math.max(base - 1, stored.isPresent() ? following(stored.getAsInt(), asked) : asked);
    }
    double fitting =
        intra
            ? INTRA_HALVING * log2(intraCost / room(true))
            : HALVING * log2(usualCost / room(false));
    double steps = intra ? -INTRA_STEPS : LAYER_STEPS[layer];
    return limited(Math.max(Math.rint(wanted) + steps, Math.ceil(fitting)));
  }

  /** Returns a frame's size over the most that it should have. */
  double excess(boolean intra, int bytes) {
    return bytes * Byte.SIZE / room(intra);
  }

  /** Returns the quantiser at which a frame that came out too large would fit. */
  int coarser(boolean intra, int quantiser, int bytes) {
    return limited(quantiser + Math.ceil(INTRA_HALVING * log2(excess(intra, bytes))));
  }

  void handleFrame(boolean intra, int layer, int quantiser, int bytes) {
    double bits = bytes * Byte.SIZE;
    // The stream's savings pay for what an intra frame takes beyond the bucket.
    level += intra && room(true) > room(false) ? Math.min(bits, room(false)) : bits;
    base = quantiser - LAYER_STEPS[layer];
    double cost = bits * Math.pow(2, base / HALVING);
    if (intra) {
      intraCost = bits * Math.pow(2, quantiser / INTRA_HALVING);
      base += INTRA_STEPS;
    }
    if (usualCost > 0) {
      double most = OUTLIER * Math.max(usualCost, frameBits * Math.pow(2, base / HALVING));
      usualCost += SMOOTHING * (Math.min(cost, most) - usualCost);
    } else {
      usualCost = intra ? cost / OUTLIER : cost;
    }
  }

  /**
   * Stored blocks sharpen what stands still in just those frames where the first stage took a finer
   * quantiser. So the second takes the same steps, at a distance that changes only when it must.
   */
  private double following(int stored, double asked) {
    double distance = Math.max(FINEST, asked) - stored;
    offset = Math.max(Math.ceil(distance - SLACK), Math.min(Math.floor(distance + SLACK), offset));
    return stored + offset;
  }

  private double room(boolean intra) {
    double bits = Math.max(bucketBits - level, slotBits);
    // The first frame has no sharp picture to keep.
    return intra && base >= 0 ? Math.max(bits, intraBits) : bits;
  }

  private static int limited(double quantiser) {
    return (int) Math.max(FINEST, Math.min(COARSEST, quantiser));
  }

  private static double log2(double value) {
    return Math.log(value) / Math.log(2);
  }
}
