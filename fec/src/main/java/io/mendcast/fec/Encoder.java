package io.mendcast.fec;

import static com.google.common.base.Preconditions.checkArgument;

import java.util.List;

/** Makes parity. There is nothing to set up, so any subset and any further row cost the same. */
public final class Encoder {
  /** The most that the columns and rows of one codeword may total. */
  public static final int MAX_SYMBOLS = 256;

  /** How much longer a parity row is than the longest payload under it. */
  public static final int OVERHEAD_BYTES = Shard.HEAD_BYTES;

  private Encoder() {}

  /**
   * Returns {@code count} parity rows over the columns, from {@code firstRow} on. A later call may
   * append columns: its rows then work together with the earlier, narrower ones.
   */
  public static List<byte[]> parity(List<Symbol> columns, int firstRow, int count) {
    checkArgument(!columns.isEmpty() && firstRow >= 0, "no such row");
    checkArgument(columns.size() + firstRow + count <= MAX_SYMBOLS, "codeword too long");
    byte[][] matrix = Cauchy.rows(firstRow, count);
    List<Shard> shards = columns.stream().map(Shard::of).toList();
    return Shard.combine(matrix, shards).stream().map(Shard::toParity).toList();
  }
}
