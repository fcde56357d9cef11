package io.mendcast.codec.mpeg2;

import io.mendcast.codec.frames.Frame;
import io.mendcast.codec.frames.FrameAssembler;
import io.mendcast.codec.frames.FrameType;
import io.mendcast.codec.frames.ParameterSets;
import io.mendcast.codec.frames.VideoParser;
import io.mendcast.codec.ts.TsPacket;
import org.jspecify.annotations.Nullable;

/** Finds the frames of an MPEG-1 or MPEG-2 video stream (ISO/IEC 13818-2, 6.2). */
public final class Mpeg2Parser implements VideoParser {
  private static final int PICTURE = 0x00;
  private static final int SEQUENCE_HEADER = 0xB3;
  private static final int EXTENSION = 0xB5;
  private static final int GROUP = 0xB8;
  private static final int QUANT_MATRIX_EXTENSION = 3;
  private static final int PICTURE_CODING_EXTENSION = 8;
  private static final int FRAME_PICTURE = 3;

  /** The fields that are read lie within this many bytes of a start code. */
  private static final int HEAD_BYTES = 5;

  private final FrameAssembler frames;
  private final ParameterSets<Boolean> sequenceHeaders;
  private @Nullable Frame frame;
  private int temporalReference;
  private boolean inSecondField;
  private boolean awaitsSecondField;
  private boolean groupIsClosed;

  /** The last two I or P frames. */
  private long newerAnchor = -1;

  private long olderAnchor = -1;

  /** The version of the matrices that a picture loaded. They last until a sequence header. */
  private long matrices = -1;

  public Mpeg2Parser(FrameAssembler frames) {
    this.frames = frames;
    sequenceHeaders = new ParameterSets<>(frames);
  }

  @Override
  public Role role(int firstByte) {
    return switch (firstByte) {
      case PICTURE -> Role.PICTURE;
      case SEQUENCE_HEADER -> Role.PARAMETER_SET;
      case GROUP -> Role.PREFIX;
      case EXTENSION -> Role.ATTACHED;
      default -> Role.SKIPPED;
    };
  }

  @Override
  public boolean read(byte[] unit, int length, boolean last) {
    if (length < HEAD_BYTES) {
      return last;
    }
    switch (unit[0] & 0xFF) {
      case SEQUENCE_HEADER -> {
        sequenceHeaders.put(0, unit, length, true);
        matrices = -1;
      }
      case GROUP -> groupIsClosed = (unit[4] & 0x40) != 0;
      case EXTENSION -> readExtension(unit);
      default -> readPicture(TsPacket.uint16(unit, 1) >> 6, unit[2] >> 3 & 7);
    }
    return true;
  }

  private void readExtension(byte[] unit) {
    int kind = unit[1] >> 4 & 0x0F;
    if (kind == PICTURE_CODING_EXTENSION) {
      awaitsSecondField = !inSecondField && (unit[3] & 3) != FRAME_PICTURE;
    } else if (kind == QUANT_MATRIX_EXTENSION && frame != null) {
      matrices = frames.newVersion();
      frames.carry(matrices);
      frames.commit();
    }
  }

  private void readPicture(int newTemporalReference, int codingType) {
    inSecondField = awaitsSecondField && newTemporalReference == temporalReference;
    awaitsSecondField = false;
    temporalReference = newTemporalReference;
    // A second field needs nothing new: after an I field, even a P field may use only that one.
    if (!inSecondField) {
      open(codingType == 1 ? FrameType.I : codingType == 3 ? FrameType.B : FrameType.P);
    }
    frames.commit();
  }

  private void open(FrameType type) {
    Frame opened = frames.startFrame(type, type == FrameType.I);
    frame = opened;
    if (sequenceHeaders.get(0) == null) {
      frames.placeUnparsed(opened);
    } else {
      // B frames are shown before the I or P frame that came last.
      frames.place(opened, type == FrameType.B ? 0 : 1, type != FrameType.B);
      sequenceHeaders.use(0, opened);
    }
    opened.need(matrices);
    if (type != FrameType.I) {
      opened.refer(newerAnchor);
    }
    if (type == FrameType.B) {
      opened.refer(olderAnchor);
    } else {
      opened.markReference();
      olderAnchor = groupIsClosed ? -1 : newerAnchor;
      newerAnchor = opened.id();
      groupIsClosed = false;
    }
  }
}
