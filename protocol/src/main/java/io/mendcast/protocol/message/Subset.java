package io.mendcast.protocol.message;

import static com.google.common.base.Preconditions.checkArgument;

import java.util.Arrays;

/**
 * The packets under a parity row, in the order of their columns. It travels as a bitmap of the
 * ascending run at its start, then a list of the packets that later rounds appended.
 */
public final class Subset {
  /** The bytes that each appended packet takes. */
  public static final int BYTES_PER_APPENDED = 2;

  /** Every member is less than this far behind the sender's next sequence number. */
  public static final int MAX_AGE_PACKETS = 1 << 16;

  private final int[] sequences;
  private final int inBitmap;

  /** Takes over the array, whose first {@code inBitmap} numbers ascend. */
  public Subset(int[] sequences, int inBitmap) {
    checkArgument(inBitmap >= 1 && inBitmap <= sequences.length, "bad subset");
    this.sequences = sequences;
    this.inBitmap = inBitmap;
  }

  /** Returns the number of columns. */
  public int size() {
    return sequences.length;
  }

  /** Returns the sequence number of a column's packet. */
  public int sequence(int column) {
    return sequences[column];
  }

  /** Returns whether one of the two is the other with columns appended, or the same. */
  public boolean agreesWith(Subset other) {
    int shared = Math.min(size(), other.size());
    return this == other || Arrays.equals(sequences, 0, shared, other.sequences, 0, shared);
  }

  /** Returns the bytes that the bitmap and the list take. */
  public int bytes() {
    int bitmap = (sequences[inBitmap - 1] - sequences[0]) / Byte.SIZE + 1;
    return bitmap + BYTES_PER_APPENDED * (size() - inBitmap);
  }

  public int inBitmap() {
    return inBitmap;
  }
}
