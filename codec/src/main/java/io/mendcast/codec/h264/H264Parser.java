package io.mendcast.codec.h264;

import static io.mendcast.codec.h264.H264Slice.FRAME;

import io.mendcast.codec.frames.BitReader;
import io.mendcast.codec.frames.Frame;
import io.mendcast.codec.frames.FrameAssembler;
import io.mendcast.codec.frames.FrameType;
import io.mendcast.codec.frames.ParameterSets;
import io.mendcast.codec.frames.ReferenceLinker;
import io.mendcast.codec.frames.Sei;
import io.mendcast.codec.frames.VideoParser;
import org.jspecify.annotations.Nullable;

/** Finds the frames of an H.264 stream, and follows a decoder far enough to know their lists. */
public final class H264Parser implements VideoParser {
  private static final int SEI = 6;
  private static final int SPS = 7;
  private static final int PPS = 8;
  private static final int SUBSET_SPS = 15;
  private static final int EXTENSION_SLICE = 20;
  private static final int NONE = -1;

  /** A frame or field, by its first slice. */
  private record Picture(H264Slice slice, Frame frame, H264StoredFrame stored) {}

  private final FrameAssembler frames;
  private final ParameterSets<H264Sps> sequenceSets;
  private final ParameterSets<H264Pps> pictureSets;
  private final H264ReferenceBuffer buffer = new H264ReferenceBuffer();
  private final H264PictureOrder order = new H264PictureOrder();
  private final ReferenceLinker linker = new ReferenceLinker();
  private @Nullable Picture picture;
  private boolean sawOrigin;
  private boolean sawSps;

  /** The recovery_frame_cnt of a message that waits for its picture. */
  private int announcedRecovery = NONE;

  /** The reference frames still to come before the recovery under way is complete. */
  private int framesToRecovery = NONE;

  public H264Parser(FrameAssembler frames) {
    this.frames = frames;
    sequenceSets = new ParameterSets<>(frames);
    pictureSets = new ParameterSets<>(frames);
  }

  @Override
  public Role role(int firstByte) {
    return switch (firstByte & 0x9F) {
      case 1, 2, 5, EXTENSION_SLICE -> Role.PICTURE;
      case SPS, PPS, SUBSET_SPS -> Role.PARAMETER_SET;
      case SEI -> Role.PREFIX;
      case 9, 14, 16, 17, 18 -> Role.DELIMITER;
      default -> Role.SKIPPED;
    };
  }

  @Override
  public boolean read(byte[] unit, int length, boolean last) {
    BitReader in = new BitReader(unit, 1, length);
    switch (unit[0] & 0x1F) {
      case SPS -> {
        H264Sps sps = new H264Sps(in);
        sequenceSets.put(sps.id, unit, length, in.isSound() ? sps : null);
        sawSps = true;
      }
      case PPS -> {
        H264Pps pps = new H264Pps(in);
        pictureSets.put(pps.id, unit, length, in.isSound() ? pps : null);
      }
      case SEI -> readSei(unit, length);
      case SUBSET_SPS -> {}
      case EXTENSION_SLICE -> frames.commit(); // Further views and layers go with the base frame.
      default -> {
        return readSlice(unit[0], in, last);
      }
    }
    return true;
  }

  private void readSei(byte[] unit, int length) {
    BitReader in = Sei.findRecoveryPoint(unit, 1, length);
    if (in != null) {
      int count = in.ue(65_535);
      announcedRecovery = in.isSound() ? count : NONE;
    }
  }

  private boolean readSlice(int nalHeader, BitReader in, boolean last) {
    H264Slice.Start start = H264Slice.Start.read(nalHeader, in);
    boolean startIsSound = in.isSound();
    H264Pps pps = pictureSets.get(start.ppsId());
    H264Sps sps = pps == null ? null : sequenceSets.get(pps.spsId);
    H264Slice slice = pps == null || sps == null ? null : new H264Slice(start, sps, pps, in);
    if (in.isExhausted() && !last) {
      return false;
    }
    if (pps != null && slice != null && in.isSound()) {
      Frame frame = addSlice(slice);
      pictureSets.use(pps.id, frame);
      sequenceSets.use(pps.spsId, frame);
    } else if (startIsSound && start.firstMacroblock() == 0) {
      addUnparsed(start);
    }
    frames.commit();
    sawSps = false;
    announcedRecovery = NONE;
    return true;
  }

  private Frame addSlice(H264Slice slice) {
    Picture current = picture;
    if (current == null
        || !slice.isInPictureOf(current.slice())
        || (sawOrigin && slice.isAtOrigin())) {
      endPicture();
      current =
          current != null && isSecondField(slice, current) ? pair(slice, current) : open(slice);
      picture = current;
      sawOrigin = false;
    }
    sawOrigin |= slice.isAtOrigin();
    Frame frame = current.frame();
    if (slice.start.reference()) {
      frame.markReference();
    }
    if (current.stored().decodedFields == slice.fields) {
      frame.raiseType(slice.start.type());
    }
    if (slice.start.type() != FrameType.I) {
      link(frame, slice, current.stored().order(slice.fields));
    }
    return frame;
  }

  private void link(Frame frame, H264Slice slice, int pictureOrder) {
    for (H264StoredFrame usable : H264ReferenceLists.usableBy(slice, pictureOrder, buffer)) {
      linker.link(frame, usable.id);
      if (linker.stillCounts(usable.id)) {
        frame.need(usable.keptBy);
      }
    }
    // B lists are sorted by output order, which a decoder must guess for a frame it never saw.
    for (H264StoredFrame held : buffer.frames()) {
      if (slice.start.type() == FrameType.B && linker.stillCounts(held.id)) {
        frame.need(held.header);
      }
    }
  }

  private static boolean isSecondField(H264Slice slice, Picture first) {
    return (slice.fields ^ first.stored().decodedFields) == FRAME
        && slice.frameNum == first.stored().frameNum
        && !slice.start.idr()
        && (first.slice().start.reference() || !slice.start.reference());
  }

  private Picture pair(H264Slice slice, Picture first) {
    first.stored().addFields(slice.fields, order.next(slice));
    return new Picture(slice, first.frame(), first.stored());
  }

  private Picture open(H264Slice slice) {
    H264Slice.Start start = slice.start;
    // Some broadcasts mark their entry points by nothing but an SPS before an I picture.
    boolean key =
        start.idr() || announcedRecovery != NONE || (sawSps && start.type() == FrameType.I);
    Frame frame = frames.startFrame(start.type(), key);
    H264StoredFrame stored = new H264StoredFrame(frame.id(), slice.frameNum);
    stored.addFields(slice.fields, order.next(slice));
    frames.place(frame, slice.resets() ? 0 : stored.order(), start.idr() || slice.resets());
    if (start.reference()) {
      stored.header = frames.newVersion();
      frames.carry(stored.header);
    }
    if (start.idr()) {
      restart();
    } else if (announcedRecovery != NONE) {
      linker.startRecovery(frame, announcedRecovery > 0);
      framesToRecovery = announcedRecovery;
    }
    if (framesToRecovery == 0) {
      linker.recoverAt(stored.order());
      framesToRecovery = NONE;
    } else if (framesToRecovery > 0 && start.reference()) {
      framesToRecovery--;
    }
    buffer.fillGap(slice);
    linker.startFrame(frame, stored.order());
    return new Picture(slice, frame, stored);
  }

  private void endPicture() {
    Picture ended = picture;
    picture = null;
    if (ended == null || !ended.slice().start.reference()) {
      return;
    }
    H264StoredFrame stored = ended.stored();
    buffer.mark(stored, ended.slice());
    if (ended.slice().resets()) {
      int base = stored.order(ended.slice().fields);
      stored.topOrder -= base;
      stored.bottomOrder -= base;
      order.reset(ended.slice().fields == H264Slice.BOTTOM ? 0 : stored.topOrder);
      linker.restart();
    }
  }

  /** Adds a picture whose parameter sets are missing or whose header is damaged. */
  private void addUnparsed(H264Slice.Start start) {
    endPicture();
    Frame frame = frames.startFrame(start.type(), start.idr());
    frames.placeUnparsed(frame);
    if (start.idr()) {
      restart();
    }
    if (start.reference()) {
      frame.markReference();
    }
    buffer.frames().forEach(held -> frame.refer(held.id));
    linker.noteUnparsed(frame);
  }

  private void restart() {
    buffer.clear();
    linker.restart();
    framesToRecovery = NONE;
  }
}
