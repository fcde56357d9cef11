package io.mendcast.encoder.hevc;

import static com.google.common.base.Preconditions.checkState;
import static java.util.Objects.requireNonNull;

import io.mendcast.codec.frames.StartCodes;
import io.mendcast.codec.hevc.HevcUnits;
import io.mendcast.encoder.blocks.Blocks;
import io.mendcast.encoder.blocks.Grid;
import io.mendcast.encoder.refresh.Refresh;
import io.mendcast.encoder.settings.EncoderSettings;
import io.mendcast.encoder.settings.EncoderUnavailableException;
import io.mendcast.encoder.settings.PictureFormat;
import io.mendcast.encoder.settings.Recovery;
import io.mendcast.encoder.steering.FrameCoder;
import io.mendcast.encoder.steering.FramePlan;
import io.mendcast.encoder.steering.ReferenceLimits;
import io.mendcast.encoder.x265.DecodedPicture;
import io.mendcast.encoder.x265.X265Options;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.OptionalInt;
import org.jspecify.annotations.Nullable;

/**
 * Codes frames as they are planned, with x265.
 *
 * <p>x265 believes that each frame follows from the one before. It is given the pixels of the
 * planned reference in that one's place, and the slice header is then rewritten to name it.
 */
public final class HevcCoder implements FrameCoder {
  /** The preset of a prepared recording. Each later one takes about 0.6 of the time. */
  static final String BEST_PRESET = "medium";

  private static final List<String> PRESETS = List.of(BEST_PRESET, "superfast", "ultrafast");

  /** One thread keeps up with about so many pixels a second at each preset but the last. */
  private static final double[] PIXEL_RATES = {3.5e6, 7e6};

  private static final int STREAM_TYPE = 0x24;
  private static final double TICKS_PER_SECOND = 90_000;
  private static final int MAX_REFERENCES = 15;

  /** Keeps the differences of picture order counts within their 16 bits, whatever the times are. */
  private static final int MAX_ORDER_STEP = 256;

  /** A frame that is so many times too large is coded again. Less would cost time more often. */
  private static final double RECODED_EXCESS = 1.2;

  /** If x265 cannot go back, it can only be coded again as intra, which loses the finer past. */
  private static final double RECODED_AS_INTRA_EXCESS = 2;

  private static final int MAX_RECODINGS = 2;

  private final PictureFormat format;
  private final Recovery recovery;
  private final int threads;
  private final boolean rows;
  private final boolean keepsPixels;
  private final HevcLevel level;
  private final ReferenceLimits limits;
  private final KeptFrames kept;
  private final Quantiser quantiser;
  private final @Nullable StoredSearch stored;
  private final @Nullable Refresh refresh;
  private Stages stages;
  private @Nullable Blocks blocks;
  private int preset;
  private long keyTicks;
  private int order;

  /**
   * Opens the encoder.
   *
   * @param stored the searches of a prepared recording, or null to search live
   */
  public HevcCoder(
      EncoderSettings settings, PictureFormat format, int threads, @Nullable StoredSearch stored)
      throws EncoderUnavailableException {
    this(settings, format, threads, stored, false, MAX_REFERENCES);
  }

  /**
   * Opens it as a paper's experiment does.
   *
   * @param rows whether each row is a slice, even if the way of recovery does not need that
   * @param references the most frames that a decoder keeps
   */
  public HevcCoder(
      EncoderSettings settings,
      PictureFormat format,
      int threads,
      @Nullable StoredSearch stored,
      boolean rows,
      int references)
      throws EncoderUnavailableException {
    requireSize(format);
    this.format = format;
    this.threads = threads;
    recovery = settings.recovery();
    this.rows = rows || recovery == Recovery.INTRA_REFRESH;
    Grid grid = Grid.of(format);
    int wanted = settings.usesOlderFrames() ? MAX_REFERENCES : 1;
    level = HevcLevel.of(grid, format.frameRate(), settings.bitrate(), wanted);
    int held = Math.min(Math.min(wanted, references), level.references(grid));
    limits = ReferenceLimits.of(held, wanted, settings.encoders());
    boolean prepared = stored != null;
    keepsPixels = prepared || settings.reachesIntoX265();
    kept = new KeptFrames(grid, limits);
    quantiser = new Quantiser(format, settings.bitrate(), settings.bitrate() / 2);
    this.stored = stored;
    refresh = Refresh.of(recovery, format);
    double pixelRate = format.frameRate() * format.width() * format.height() / threads;
    while (!prepared && preset < PIXEL_RATES.length && pixelRate > PIXEL_RATES[preset]) {
      preset++;
    }
    stages = openStages(preset);
  }

  static void requireSize(PictureFormat format) throws EncoderUnavailableException {
    if (Math.min(format.width(), format.height()) < Grid.TREE) {
      throw new EncoderUnavailableException(
          "a picture of %dx%d is too small for HEVC, which needs %d pixels a side; encode it as h264"
              .formatted(format.width(), format.height(), Grid.TREE));
    }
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
    return !rows;
  }

  @Override
  public String preset() {
    return PRESETS.get(preset);
  }

  @Override
  public PresetChange changePreset(int step) {
    int next = preset + step;
    if (next < 0 || next >= PRESETS.size()) {
      return PresetChange.NONE;
    }
    try {
      Stages other = openStages(next);
      stages.close();
      stages = other;
      preset = next;
      return PresetChange.RESTART;
    } catch (EncoderUnavailableException refused) {
      return PresetChange.NONE;
    }
  }

  @Override
  public void setRate(Allowance allowance) {
    quantiser.setRate(allowance);
  }

  @Override
  public byte[] code(ByteBuffer picture, long pts, FramePlan plan) {
    advance(pts, plan.key());
    KeptFrames.Frame reference = kept.begin(plan);
    Stages.Frame frame = codeWithinRate(picture, plan, reference);
    List<byte[]> units = new ArrayList<>(List.of(HevcUnits.delimiter()));
    if (plan.key()) {
      int references = limits.shortTermSlots() + limits.longTermSlots();
      frame.parameterSets().forEach(s -> units.add(ParameterSets.declaring(s, level, references)));
    }
    int used = reference == null ? -1 : reference.order();
    for (X265Slice slice : frame.slices()) {
      units.add(plan.key() ? slice.asKeyFrame() : slice.asTrailing(order, kept.orders(), used));
    }
    byte[] accessUnit = StartCodes.joinNalUnits(units);
    DecodedPicture pixels = keep(plan, frame);
    blocks = frame.blocks();
    if (refresh != null) {
      DecodedPicture before = reference == null ? null : reference.pixels();
      refresh.handleCoded(
          new Refresh.Coded(
              blocks,
              units.subList(units.size() - frame.slices().size(), units.size()),
              accessUnit.length,
              () -> requireNonNull(pixels).changedSince(requireNonNull(before))));
    }
    return accessUnit;
  }

  /** Returns the last frame's blocks, if it is a P frame and the way of recovery refreshes some. */
  public @Nullable Blocks lastBlocks() {
    return blocks;
  }

  @Override
  public void close() {
    stages.close();
    kept.close();
  }

  /**
   * The picture order count follows the time, and so leaves a gap for a picture that is left out. A
   * receiver that conceals works out the counts of lost frames from their times.
   */
  private void advance(long pts, boolean key) {
    long byTime = Math.round((double) (pts - keyTicks) * format.frameRate() / TICKS_PER_SECOND);
    int step = (int) Math.max(1, Math.min(MAX_ORDER_STEP, byTime - order));
    quantiser.drain(step);
    order = key ? 0 : order + step;
    keyTicks = key ? pts : keyTicks;
  }

  private Stages.Frame codeWithinRate(
      ByteBuffer picture, FramePlan plan, KeptFrames.@Nullable Frame planned) {
    KeptFrames.Frame reference = planned;
    OptionalInt searched = stored == null ? OptionalInt.empty() : stored.quantiser();
    int chosen = quantiser.choose(reference == null, plan.layer(), searched);
    if (refresh != null) {
      refresh.begin(plan, picture);
      stages.setOffsets(refresh.quantiserOffsets(chosen, quantiser.frameBits()));
    }
    for (int recodings = 0; ; recodings++) {
      Stages.Frame frame =
          reference == null
              ? stages.codeIntra(picture, chosen)
              : stages.codePredicted(picture, chosen, reference);
      int bytes = frame.bytes();
      boolean repeatable = reference == null || keepsPixels;
      // Only a planned intra frame has a sharp picture to keep. A new scene gets no more room.
      if (quantiser.excess(planned == null, bytes)
              <= (repeatable ? RECODED_EXCESS : RECODED_AS_INTRA_EXCESS)
          || chosen == Quantiser.COARSEST
          || recodings == MAX_RECODINGS) {
        quantiser.handleFrame(reference == null, plan.layer(), chosen, bytes);
        return frame;
      }
      chosen = quantiser.coarser(planned == null, chosen, bytes);
      reference = repeatable ? reference : null;
    }
  }

  private @Nullable DecodedPicture keep(FramePlan plan, Stages.Frame frame) {
    if (!plan.slot().kept()) {
      checkState(keepsPixels, "layers need an older reference");
      return null;
    }
    DecodedPicture pixels = keepsPixels ? kept.newPixels() : null;
    if (pixels != null) {
      frame.coder().copyLastTo(pixels);
    }
    kept.add(new KeptFrames.Frame(plan, order, stored == null ? 0 : stored.pictures(), pixels));
    return pixels;
  }

  private Stages openStages(int index) throws EncoderUnavailableException {
    boolean offsets = recovery == Recovery.MOVING_REGION;
    X265Options options =
        new X265Options(PRESETS.get(index), threads, refresh != null, rows, offsets);
    return new Stages(format, options, stored, refresh);
  }
}
