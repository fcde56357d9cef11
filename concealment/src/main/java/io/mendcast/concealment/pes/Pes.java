package io.mendcast.concealment.pes;

import com.google.common.primitives.Bytes;
import io.mendcast.codec.frames.BitBuffer;
import io.mendcast.codec.ts.PesHeader;
import io.mendcast.codec.ts.TsPacket;
import java.io.ByteArrayOutputStream;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What a PID carried from the start of one PES packet to the start of the next that arrived. Where
 * a hole took the start of others, their remains are here too.
 *
 * @param header null if it was lost
 * @param randomAccess whether its first TS packet says that a player can start here
 * @param pieces the payload, with a hole after each piece but the last, which may be empty
 */
@SuppressWarnings("ArrayRecordComponent") // Never compared, and nobody changes the arrays.
public record Pes(byte @Nullable [] header, boolean randomAccess, List<Piece> pieces) {
  public static final long NO_TIME = -1;

  private static final long TIME_MASK = (1L << 33) - 1;

  /**
   * Bytes that arrived in a row.
   *
   * @param mayJoinNext whether the continuity counter runs on over the hole after it. Then the hole
   *     took nothing of this PID, or a multiple of 16 packets.
   */
  public record Piece(byte[] bytes, boolean mayJoinNext) {}

  /** Makes a whole packet. The writer fills in its stream_id and its length. */
  public static Pes of(long pts, long dts, byte[] payload) {
    BitBuffer header = new BitBuffer().bits(24, 1).bits(24, 0).bits(8, 0x80);
    if (pts == dts) {
      writeTime(header.bits(8, 0x80).bits(8, 5), 0b0010, pts);
    } else {
      writeTime(header.bits(8, 0xC0).bits(8, 10), 0b0011, pts);
      writeTime(header, 0b0001, dts);
    }
    return new Pes(header.toBytes(), false, List.of(new Piece(payload, false)));
  }

  /** Returns the ticks from one time to another, across the wrap of their 33 bits. */
  public static long ticksBetween(long from, long to) {
    return (to - from) << 31 >> 31;
  }

  private static void writeTime(BitBuffer out, int prefix, long ticks) {
    long time = ticks & TIME_MASK;
    out.bits(4, prefix).bits(3, (int) (time >> 30)).flag(true);
    out.bits(15, (int) (time >> 15)).flag(true).bits(15, (int) time).flag(true);
  }

  public long pts() {
    return header == null ? NO_TIME : PesHeader.pts(header, 0, header.length);
  }

  public long dts() {
    return header == null ? NO_TIME : PesHeader.dts(header, 0, header.length);
  }

  /** Returns all the pieces, one after the other. */
  public byte[] payload() {
    return pieces.size() == 1
        ? pieces.get(0).bytes()
        : Bytes.concat(pieces.stream().map(Piece::bytes).toArray(byte[][]::new));
  }

  /** Tells whether it states its length, and a hole comes before that is reached. */
  public boolean isCutShort() {
    return header != null
        && pieces.size() > 1
        && 6 + TsPacket.uint16(header, 4) > header.length + pieces.get(0).bytes().length;
  }

  /** Tells whether the continuity counters show no loss. */
  public boolean seemsWhole() {
    return pieces.subList(0, pieces.size() - 1).stream().allMatch(Piece::mayJoinNext);
  }

  /** Returns it without the holes over which the continuity counter runs on. */
  public Pes trustingCounters() {
    List<Piece> joined = new ArrayList<>();
    ByteArrayOutputStream run = new ByteArrayOutputStream();
    for (Piece piece : pieces) {
      run.writeBytes(piece.bytes());
      if (!piece.mayJoinNext()) {
        joined.add(new Piece(run.toByteArray(), false));
        run.reset();
      }
    }
    return new Pes(header, randomAccess, joined);
  }

  /** Returns it without the holes that took nothing of it, going by its counters and its length. */
  public Pes withTrueHoles() {
    int stated = header == null ? 0 : TsPacket.uint16(header, 4);
    boolean fits = header == null || stated == 0 || 6 + stated == header.length + payload().length;
    return fits ? trustingCounters() : this;
  }

  /** Returns it with a hole at its end. */
  public Pes cut() {
    List<Piece> all = new ArrayList<>(pieces);
    all.add(new Piece(new byte[0], false));
    return new Pes(header, randomAccess, all);
  }

  /** Returns a whole packet with this header. */
  public Pes with(byte[] payload) {
    return new Pes(header, randomAccess, List.of(new Piece(payload, false)));
  }

  /** Returns it without the claim that a player can start here. */
  public Pes withoutRandomAccess() {
    return new Pes(header, false, pieces);
  }
}
