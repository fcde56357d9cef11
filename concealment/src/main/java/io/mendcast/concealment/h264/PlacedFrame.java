package io.mendcast.concealment.h264;

import io.mendcast.codec.h264.H264CodedSlice;
import io.mendcast.codec.h264.H264References;
import io.mendcast.codec.h264.data.PictureMotion;
import io.mendcast.codec.h264.data.SliceReader;
import io.mendcast.codec.h264.data.SliceReferences;
import io.mendcast.codec.h264.intra.IntraPicture;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A frame at its time among the others. Its slice data are read only if its motion is needed. */
final class PlacedFrame {
  final Picture picture;
  final int time;

  private final H264References.Placed placed;
  private final List<SliceReader.Extent> extents = new ArrayList<>();
  private @Nullable PictureMotion motion;

  /** Moves the decoder's state past the picture. */
  PlacedFrame(Picture picture, H264References references) {
    this.picture = picture;
    placed = references.advance(picture.slices());
    time = placed.time();
  }

  /** Returns the time of the first reference in a list, or its own if it has none. */
  int firstReference(int list) {
    return placed.lists().stream()
        .flatMap(lists -> lists.get(list).stream())
        .findFirst()
        .orElse(time);
  }

  /** {@code others} are the frames that direct prediction may need. */
  PictureMotion motion(List<PlacedFrame> others) {
    if (motion == null) {
      motion = read(others);
    }
    return motion;
  }

  /** Returns how far each slice could be read. */
  List<SliceReader.Extent> extents(List<PlacedFrame> others) {
    motion(others);
    return extents;
  }

  /** Tells whether its slices are all whole, and fill it. */
  boolean isWhole(List<PlacedFrame> others) {
    PictureMotion read = motion(others);
    return !picture.isStandIn()
        && read.count() == read.width() * read.height()
        && extents.stream().allMatch(extent -> extent.ending() == SliceReader.Ending.STOP_BIT);
  }

  /** Decodes the intra macroblocks before an address, unless their coding rules that out. */
  @Nullable IntraPicture samples(List<PlacedFrame> others, int limit) {
    if (!picture.slices().stream().allMatch(H264CodedSlice::hasPlainSamples)) {
      return null;
    }
    IntraPicture samples = new IntraPicture(picture.first().width(), picture.first().height());
    for (int i = 0; i < picture.slices().size(); i++) {
      picture.slices().get(i).decode(Math.min(limit, extents(others).get(i).end()), samples);
    }
    return samples;
  }

  /**
   * Temporal direct prediction takes its vectors from another frame, which is read for that.
   * Spatial direct prediction asks it only whether a block is at rest, which is not worth the time.
   */
  private PictureMotion read(List<PlacedFrame> others) {
    PictureMotion read = new PictureMotion(picture.first().width(), picture.first().height());
    for (int i = 0; i < picture.slices().size(); i++) {
      H264CodedSlice slice = picture.slices().get(i);
      List<List<Integer>> lists = placed.lists().get(i);
      PictureMotion colocated = null;
      for (PlacedFrame other : others) {
        if (other != this && lists.get(1).indexOf(other.time) == 0 && hasSizeOf(other)) {
          colocated = slice.usesTemporalDirect() ? other.motion(List.of()) : other.motion;
        }
      }
      extents.add(slice.read(new SliceReferences(time, lists, colocated), read));
    }
    return read;
  }

  boolean hasSizeOf(PlacedFrame other) {
    return picture.header().canFollow(other.picture.header());
  }
}
