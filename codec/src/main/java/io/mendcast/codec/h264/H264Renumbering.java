package io.mendcast.codec.h264;

import io.mendcast.codec.frames.Renumbering;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Shifts frame_num and pic_order_cnt_lsb. The picture that replaces an IDR comes with a marking
 * that restarts them, and leaves with one that only frees the references. Such a restart is
 * standard, but OpenH264 puts the frames after it out of order and then stops. Streams that derive
 * their order from frame_num have no such trouble, so they keep the restart and need no shift.
 *
 * <p>After a stand-in, it also passes each slice through {@link H264ReferenceFit}.
 */
public final class H264Renumbering implements Renumbering {
  private record Shift(int frameNum, int order) {
    static final Shift NONE = new Shift(0, 0);
  }

  private final H264Units reader = new H264Units();

  /** The decoder's state as it would be without any renumbering. */
  private final H264References references = new H264References();

  /** What the pictures after the current one get. */
  private Shift shift = Shift.NONE;

  /** Whether a stand-in has come since the last IDR, so that headers may not fit the references. */
  private boolean guessed;

  @Override
  public void expectStandIn() {
    guessed = true;
  }

  @Override
  public boolean changes(Supplier<List<byte[]>> units) {
    if (isShifting() || !guessed) {
      return isShifting();
    }
    H264Units trial = reader.copy();
    return units.get().stream()
        .map(trial::read)
        .filter(Objects::nonNull)
        .anyMatch(slice -> !references.fitFor(slice.header).fitted(slice).equals(slice));
  }

  @Override
  public List<byte[]> apply(List<byte[]> units, boolean replacesIdr) {
    List<byte[]> result = new ArrayList<>();
    H264CodedSlice first = null;
    H264ReferenceFit fit = null;
    H264PictureHeader header = null;
    for (byte[] unit : units) {
      H264CodedSlice slice = reader.read(unit);
      if (H264Units.type(unit) == H264Units.IDR_SLICE) {
        shift = Shift.NONE;
        guessed = false;
      }
      if (slice == null) {
        result.add(unit);
        continue;
      }
      boolean starts = first == null || !slice.isInPictureOf(first);
      if (starts) {
        first = slice;
        fit = guessed ? references.fitFor(slice.header) : null;
      }
      H264CodedSlice fitted = fit == null ? slice : fit.fitted(slice);
      header = starts ? nextHeader(fitted, replacesIdr) : header;
      result.add(
          (header == null ? fitted : fitted.rewritten(header, fitted.header.modifications)).unit());
    }
    return result;
  }

  private boolean isShifting() {
    return !shift.equals(Shift.NONE);
  }

  /** Moves on to the picture of a slice, and returns its new header if it gets one. */
  private @Nullable H264PictureHeader nextHeader(H264CodedSlice slice, boolean replacesIdr) {
    H264PictureHeader own = slice.picture();
    boolean restarts = slice.header.resets();
    boolean converts = restarts && replacesIdr && own.orderLsb() >= 0;
    boolean changes = converts || isShifting();
    H264PictureHeader shifted =
        (converts ? references.withoutRestart(own) : own).shifted(shift.frameNum, shift.order);
    if (restarts) {
      shift = converts ? new Shift(shifted.frameNum(), shifted.orderLsb()) : Shift.NONE;
    }
    references.advance(List.of(slice));
    return changes ? shifted : null;
  }
}
