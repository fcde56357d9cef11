package io.mendcast.codec.mpeg2;

import org.jspecify.annotations.Nullable;

/** Reads the units of an MPEG-2 video stream in order, for those who will rewrite its pictures. */
public final class Mpeg2Units {
  static final int PICTURE = 0x00;
  static final int EXTENSION = 0xB5;
  static final int CODING_EXTENSION = 8;

  private static final int LAST_SLICE = 0xAF;
  private static final int SEQUENCE_HEADER = 0xB3;
  private static final int GROUP = 0xB8;
  private static final int SEQUENCE_EXTENSION = 1;
  private static final int SCALABLE_EXTENSION = 5;

  /** Slices of taller pictures have another header. */
  private static final int MAX_HEIGHT = 2800;

  private int width;
  private int height;

  /** The size in macroblocks, or 0 until a sequence extension has come. */
  private int columns;

  private int rows;
  private byte @Nullable [] pictureHeader;
  private @Nullable String obstacle;

  public static boolean isSlice(byte[] unit) {
    return unit[0] != PICTURE && (unit[0] & 0xFF) <= LAST_SLICE;
  }

  /** Returns the row of macroblocks that a slice is in. */
  public static int row(byte[] slice) {
    return (slice[0] & 0xFF) - 1;
  }

  /** Tells whether a unit is the header of a group, which only an I picture may follow. */
  public static boolean startsGroup(byte[] unit) {
    return (unit[0] & 0xFF) == GROUP;
  }

  /** Tells whether a unit is one of the two that {@link Mpeg2PictureHeader#units} makes. */
  public static boolean isPictureHeader(byte[] unit) {
    return unit[0] == PICTURE || isExtension(unit, CODING_EXTENSION);
  }

  private static boolean isExtension(byte[] unit, int kind) {
    return (unit[0] & 0xFF) == EXTENSION && new Mpeg2Bits(unit).bits(4) == kind;
  }

  public Mpeg2Units copy() {
    Mpeg2Units copy = new Mpeg2Units();
    copy.width = width;
    copy.height = height;
    copy.columns = columns;
    copy.rows = rows;
    copy.obstacle = obstacle;
    return copy;
  }

  /** Names what the stream has that cannot be rewritten, since its last sequence header. */
  public @Nullable String obstacle() {
    return obstacle;
  }

  /** Takes the next unit, and returns the header of a picture once that is complete. */
  public @Nullable Mpeg2PictureHeader read(byte[] unit) {
    byte[] before = pictureHeader;
    pictureHeader = unit[0] == PICTURE ? unit : null;
    Mpeg2Bits in = new Mpeg2Bits(unit);
    if ((unit[0] & 0xFF) == SEQUENCE_HEADER && unit.length > 3) {
      width = in.bits(12);
      height = in.bits(12);
    } else if (isExtension(unit, SEQUENCE_EXTENSION) && unit.length > 3) {
      readSequenceExtension(in);
    } else if (isExtension(unit, SCALABLE_EXTENSION)) {
      obstacle = "several layers";
    } else if (before != null && isSlice(unit)) {
      obstacle = "the syntax of MPEG-1";
    } else if (before != null && isExtension(unit, CODING_EXTENSION) && columns * rows > 0) {
      Mpeg2PictureHeader header = Mpeg2PictureHeader.read(before, unit, columns, rows);
      if (header != null && !header.isFrame()) {
        obstacle = "field pictures";
      }
      return header;
    }
    return null;
  }

  private void readSequenceExtension(Mpeg2Bits in) {
    in.skip(12); // the kind of extension, profile and level
    boolean progressive = in.flag();
    obstacle = in.bits(2) != 1 ? "a chroma format other than 4:2:0" : null;
    if (in.bits(4) != 0 || height > MAX_HEIGHT) {
      obstacle = "pictures larger than 4095x2800";
    }
    columns = (width + 15) / 16;
    rows = progressive ? (height + 15) / 16 : 2 * ((height + 31) / 32);
  }
}
