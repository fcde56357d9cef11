package io.mendcast.concealment.h264;

import io.mendcast.codec.frames.FrameType;
import io.mendcast.codec.h264.H264PictureHeader;
import io.mendcast.codec.h264.H264References;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** What a decoder has seen of the stream so far, and the habits that the stream has shown. */
final class History {
  /** Enough to reach the last P frame but one, behind two runs of B frames. */
  private static final int FRAMES_KEPT = 10;

  final H264References references = new H264References();

  /** The longest run of B frames. */
  int longestBRun;

  boolean hasReferenceB;
  boolean hasNonReference;
  boolean marksByName;

  private final Deque<PlacedFrame> recent = new ArrayDeque<>();
  private @Nullable PlacedFrame lastIntra;
  private int run;

  /** Adds a frame as it went out, and as it had arrived. */
  void add(Picture picture, Picture arrived) {
    if (arrived.type() == FrameType.I && !arrived.isStandIn()) {
      lastIntra = new PlacedFrame(arrived, new H264References());
    }
    recent.add(new PlacedFrame(picture, references));
    if (recent.size() > FRAMES_KEPT) {
      recent.remove();
    }
    run = picture.type() == FrameType.B ? run + 1 : 0;
    longestBRun = Math.max(longestBRun, run);
    learnFrom(picture);
  }

  /** Notes the habits that a frame shows, whether it has been decoded or is still to come. */
  void learnFrom(Picture picture) {
    H264PictureHeader header = picture.header();
    boolean bidirectional = picture.type() == FrameType.B;
    longestBRun = Math.max(longestBRun, bidirectional ? 1 : 0);
    hasReferenceB |= bidirectional && header.isReference();
    hasNonReference |= !header.isReference();
    marksByName |= header.marksByName();
  }

  /** Returns the latest frames in decoding order. */
  List<PlacedFrame> recent() {
    return List.copyOf(recent);
  }

  @Nullable PlacedFrame lastIntra() {
    return lastIntra;
  }

  @Nullable PlacedFrame last() {
    return recent.peekLast();
  }
}
