package io.mendcast.sender.egress;

import io.mendcast.fec.Encoder;
import io.mendcast.fec.Symbol;
import io.mendcast.protocol.message.Lack;
import io.mendcast.protocol.message.Subset;
import io.mendcast.selection.model.Codeword;
import io.mendcast.sender.stream.DatagramSizes;
import io.mendcast.sender.stream.PacketLog;
import io.mendcast.sender.stream.Scope;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.Queue;
import java.util.stream.LongStream;

/** A codeword that has gone out, kept so that later rounds can add rows and packets to it. */
public final class SentCodeword {
  /** Rows encoded at once: more share each pass over the packets, fewer hold up the stream less. */
  private static final int BATCH_ROWS = 8;

  private final int id;
  private final List<Symbol> symbols = new ArrayList<>();
  private final int inBitmap;
  private long[] positions = {};
  private long first = Long.MAX_VALUE;
  private long last;
  private Subset subset;
  private int rows;
  private int longestBytes;

  /** Rows encoded ahead of their turn, from {@link #firstEncoded} on. */
  private final Queue<byte[]> encoded = new ArrayDeque<>(BATCH_ROWS);

  private int firstEncoded;

  public SentCodeword(int id, long[] members, PacketLog log) {
    this.id = id;
    inBitmap = members.length;
    subset = extend(members, log);
  }

  public void append(long[] members, PacketLog log) {
    encoded.clear();
    subset = extend(members, log);
  }

  public int id() {
    return id;
  }

  Subset subset() {
    return subset;
  }

  /** Returns the length of a row. */
  int rowBytes() {
    return longestBytes + Encoder.OVERHEAD_BYTES;
  }

  /** Returns the position of its earliest packet. */
  public long first() {
    return first;
  }

  /** Returns the position of its latest packet. */
  long last() {
    return last;
  }

  /** Returns the positions of its packets. The caller must not change them. */
  long[] positions() {
    return positions;
  }

  /** Returns whether reports still cover all of it, and parity can still help some of it. */
  public boolean isWithin(Scope scope) {
    return first >= scope.first() && last >= scope.firstOpen() && last < scope.end();
  }

  /** Returns whether it has only been surveyed. */
  public boolean isProposed() {
    return rows == 0;
  }

  /** Sets aside so many new rows, and returns the first. */
  public int takeRows(int count) {
    rows += count;
    return rows - count;
  }

  /** Returns a row that was set aside. Asking for them in order is fastest. */
  byte[] encode(int row) {
    if (row != firstEncoded || encoded.isEmpty()) {
      encoded.clear();
      encoded.addAll(Encoder.parity(symbols, row, Math.min(BATCH_ROWS, rows - row)));
    }
    firstEncoded = row + 1;
    return encoded.remove();
  }

  /** Describes it to a planner, whose packets count from the first open one. */
  public Codeword describe(Scope scope, DatagramSizes sizes, int[] tally) {
    int[] members =
        Arrays.stream(positions)
            .filter(at -> at >= scope.firstOpen())
            .mapToInt(at -> (int) (at - scope.firstOpen()))
            .sorted()
            .toArray();
    int appendable = (sizes.subsetBytes() - subset.bytes()) / Subset.BYTES_PER_APPENDED;
    return new Codeword(
        members, Encoder.MAX_SYMBOLS - positions.length - rows, appendable, tally, isProposed());
  }

  /** Returns how many more rows a receiver needs, whose report starts at {@code reportFirst}. */
  public int deficit(Lack lack, long reportFirst) {
    int missing = 0;
    for (long position : positions) {
      missing += position >= reportFirst && lack.lost().get((int) (position - reportFirst)) ? 1 : 0;
    }
    if (missing == 0) {
      return 0;
    }
    int held = heldRows(lack);
    // One that joined after the codeword began lacks more than it says, and can never decode it.
    return first < reportFirst || held >= missing ? Encoder.MAX_SYMBOLS : missing - held;
  }

  /** Returns what a receiver lacks once it has one more row. */
  public Lack afterRow(Lack lack, long reportFirst) {
    int deficit = deficit(lack, reportFirst);
    if (deficit == 0 || deficit == Encoder.MAX_SYMBOLS) {
      return lack;
    }
    BitSet lost = (BitSet) lack.lost().clone();
    List<Lack.Held> held = new ArrayList<>(lack.held());
    held.removeIf(each -> each.codeword() == id);
    if (deficit == 1) {
      Arrays.stream(positions).forEach(position -> lost.clear((int) (position - reportFirst)));
    } else {
      held.add(new Lack.Held(id, heldRows(lack) + 1, deficit - 1));
    }
    return new Lack(lack.open(), lack.first(), lost, held);
  }

  private int heldRows(Lack lack) {
    return lack.held().stream()
        .filter(each -> each.codeword() == id)
        .mapToInt(Lack.Held::rows)
        .max()
        .orElse(0);
  }

  private Subset extend(long[] members, PacketLog log) {
    positions = LongStream.concat(Arrays.stream(positions), Arrays.stream(members)).toArray();
    for (long position : members) {
      symbols.add(log.symbol(position));
      longestBytes = Math.max(longestBytes, log.symbol(position).payload().length);
      first = Math.min(first, position);
      last = Math.max(last, position);
    }
    return new Subset(Arrays.stream(positions).mapToInt(PacketLog::sequence).toArray(), inBitmap);
  }
}
