package io.mendcast.codec.hevc;

import io.mendcast.codec.frames.BitReader;
import io.mendcast.codec.frames.Frame;
import io.mendcast.codec.frames.FrameAssembler;
import io.mendcast.codec.frames.FrameType;
import io.mendcast.codec.frames.ParameterSets;
import io.mendcast.codec.frames.ReferenceLinker;
import io.mendcast.codec.frames.Sei;
import io.mendcast.codec.frames.VideoParser;
import io.mendcast.codec.ts.TsPacket;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Finds the frames of an HEVC stream, and what their reference picture sets let them use. */
public final class HevcParser implements VideoParser {
  private static final int HEADER_BYTES = 2;
  private static final int VPS = 32;
  private static final int SPS = 33;
  private static final int PPS = 34;
  private static final int END_OF_SEQUENCE = 36;
  private static final int END_OF_STREAM = 37;
  private static final int PREFIX_SEI = 39;

  /** A picture, by its first slice, and the frames that its predicted slices may use. */
  private record Picture(HevcSlice slice, Frame frame, List<Long> usable) {}

  private final FrameAssembler frames;
  private final ParameterSets<Boolean> videoSets;
  private final ParameterSets<HevcSps> sequenceSets;
  private final ParameterSets<HevcPps> pictureSets;
  private final HevcReferenceBuffer buffer = new HevcReferenceBuffer();
  private final ReferenceLinker linker = new ReferenceLinker();
  private @Nullable Picture picture;
  private boolean sequenceEnded = true;

  /** The recovery_poc_cnt of a message that waits for its picture. */
  private @Nullable Integer announcedRecovery;

  public HevcParser(FrameAssembler frames) {
    this.frames = frames;
    videoSets = new ParameterSets<>(frames);
    sequenceSets = new ParameterSets<>(frames);
    pictureSets = new ParameterSets<>(frames);
  }

  @Override
  public Role role(int firstByte) {
    int type = firstByte >> 1;
    return switch (type) {
      case VPS, SPS, PPS -> Role.PARAMETER_SET;
      case PREFIX_SEI -> Role.PREFIX;
      case END_OF_SEQUENCE, END_OF_STREAM -> Role.ATTACHED;
      case 35, 41, 42, 43, 44 -> Role.DELIMITER;
      default -> type <= 9 || (type >= 16 && type <= 21) ? Role.PICTURE : Role.SKIPPED;
    };
  }

  @Override
  public boolean read(byte[] unit, int length, boolean last) {
    if (length < HEADER_BYTES) {
      return last;
    }
    int header = TsPacket.uint16(unit, 0);
    int type = header >> 9;
    if ((header >> 3 & 0x3F) != 0) { // Further layers go with the base frame.
      if (type < VPS) {
        frames.commit();
      }
      return true;
    }
    BitReader in = new BitReader(unit, HEADER_BYTES, length);
    switch (type) {
      case VPS -> videoSets.put(in.bits(4), unit, length, true);
      case SPS -> {
        HevcSps sps = new HevcSps(in);
        sequenceSets.put(sps.id, unit, length, in.isSound() ? sps : null);
      }
      case PPS -> {
        HevcPps pps = HevcPps.read(in);
        pictureSets.put(pps.id(), unit, length, in.isSound() ? pps : null);
      }
      case PREFIX_SEI -> readSei(unit, length);
      case END_OF_SEQUENCE, END_OF_STREAM -> sequenceEnded = true;
      default -> {
        return readSlice(HevcSlice.Start.read(type, (header & 7) - 1, in), in, last);
      }
    }
    return true;
  }

  private void readSei(byte[] unit, int length) {
    BitReader in = Sei.findRecoveryPoint(unit, HEADER_BYTES, length);
    if (in != null) {
      int count = in.se();
      announcedRecovery = in.isSound() ? count : null;
    }
  }

  private boolean readSlice(HevcSlice.Start start, BitReader in, boolean last) {
    HevcPps pps = pictureSets.get(start.ppsId());
    HevcSps sps = pps == null ? null : sequenceSets.get(pps.spsId());
    HevcSlice slice = pps == null || sps == null ? null : new HevcSlice(start, sps, pps, in);
    if (in.isExhausted() && !last) {
      return false;
    }
    if (pps != null && slice != null && in.isSound()) {
      addSlice(slice, pps);
    } else if (start.first()) {
      addUnparsed(start);
    }
    frames.commit();
    announcedRecovery = null;
    return true;
  }

  private void addSlice(HevcSlice slice, HevcPps pps) {
    if (slice.dependent) {
      return;
    }
    Picture current = picture;
    // The order count tells of a new picture whose first slice is missing from the input.
    if (current == null || slice.start.first() || slice.orderLsb != current.slice().orderLsb) {
      current = open(slice);
      picture = current;
    }
    Frame frame = current.frame();
    frame.raiseType(slice.type);
    if (slice.type != FrameType.I) {
      current.usable().forEach(id -> linker.link(frame, id));
    }
    pictureSets.use(pps.id(), frame);
    sequenceSets.use(pps.spsId(), frame);
    videoSets.use(slice.sps.vpsId, frame);
  }

  private Picture open(HevcSlice slice) {
    HevcSlice.Start start = slice.start;
    Integer recovery = announcedRecovery;
    Frame frame = frames.startFrame(slice.type, start.isRandomAccess() || recovery != null);
    if (!start.isUnusedInItsSubLayer() || start.temporalId() < slice.sps.highestTemporalId) {
      frame.markReference();
    }
    boolean restarts = enter(start);
    int order = buffer.nextOrder(slice, restarts);
    frames.place(frame, order, restarts);
    if (recovery != null && !start.isRandomAccess()) {
      linker.startRecovery(frame, recovery > 0);
      linker.recoverAt(order + recovery);
    }
    linker.startFrame(frame, order);
    return new Picture(slice, frame, buffer.advance(slice, frame.id(), order));
  }

  /** Forgets what a random-access picture ends, and tells whether it starts a new sequence. */
  private boolean enter(HevcSlice.Start start) {
    if (!start.isRandomAccess()) {
      return false;
    }
    boolean restart = sequenceEnded || start.emptiesDecoder();
    sequenceEnded = false;
    linker.restart();
    if (restart) {
      buffer.clear();
    }
    return restart;
  }

  /** Adds a picture whose parameter sets are missing or whose header is damaged. */
  private void addUnparsed(HevcSlice.Start start) {
    picture = null;
    boolean key = start.isRandomAccess();
    Frame frame = frames.startFrame(key ? FrameType.I : FrameType.P, key);
    frames.placeUnparsed(frame);
    frame.markReference();
    enter(start);
    if (!key) {
      buffer.ids().forEach(frame::refer);
    }
    linker.noteUnparsed(frame);
  }
}
