package io.mendcast.concealment;

import static io.mendcast.codec.ts.TsFramer.PACKET_BYTES;

import io.mendcast.codec.ts.PesHeader;
import io.mendcast.codec.ts.TsPacket;
import io.mendcast.concealment.pes.Pes;
import java.io.ByteArrayOutputStream;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/** Gathers the TS packets of one PID, from the start of one PES packet to the start of the next. */
public final class PesCollector {
  private final List<Pes.Piece> pieces = new ArrayList<>();
  private final ByteArrayOutputStream piece = new ByteArrayOutputStream();
  private final boolean hasStart;
  private int size;
  private int declaredSize;
  private int counter;
  private boolean afterGap;
  private boolean randomAccess;
  private boolean stuffed;

  /** Starts with a packet that starts a PES packet. */
  public PesCollector(byte[] bytes, int at) {
    hasStart = true;
    int payload = TsPacket.payloadStart(bytes, at);
    if (payload + 6 <= at + PACKET_BYTES && TsPacket.uint16(bytes, payload + 4) > 0) {
      declaredSize = 6 + TsPacket.uint16(bytes, payload + 4);
    }
    randomAccess = payload > at + 5 && (bytes[at + 5] & 0x40) != 0;
    append(bytes, at);
  }

  /** Starts between two PES packets, after a TS packet with this continuity counter. */
  PesCollector(int counter) {
    hasStart = false;
    this.counter = counter;
  }

  int counter() {
    return counter;
  }

  public int size() {
    return size;
  }

  /**
   * Tells whether a TS packet has less payload than it has room for, as a PES packet's last has.
   */
  public static boolean isStuffed(byte[] bytes, int at) {
    int fieldBytes = TsPacket.payloadStart(bytes, at) - at - 4;
    if (fieldBytes < 2) {
      return fieldBytes == 1;
    }
    int flags = bytes[at + 5] & 0xFF;
    // Of the optional fields only the PCR is usual, and the lengths of the others are not read.
    return flags == 0 || ((flags & 0x0F) == 0 && fieldBytes > ((flags & 0x10) == 0 ? 2 : 8));
  }

  /** Goes on as if its header stated no length. */
  void ignoreLength() {
    declaredSize = 0;
  }

  boolean statesLength() {
    return declaredSize > 0;
  }

  /** Returns the bytes that the header promises beyond those here, if it gives a true length. */
  int bytesToCome() {
    return declaredSize < size || declaredSize == 0 ? Integer.MAX_VALUE : declaredSize - size;
  }

  boolean isLongerThanStated() {
    return statesLength() && !hasHole() && size > declaredSize;
  }

  boolean hasHole() {
    return !pieces.isEmpty();
  }

  /**
   * Tells whether it has come to its end with no loss: at the length that its header gives, or else
   * at a TS packet with stuffing, if that can be trusted.
   */
  public boolean isComplete(boolean stuffingEnds) {
    return statesLength()
        ? bytesToCome() == 0 && pieces.stream().allMatch(Pes.Piece::mayJoinNext)
        : stuffingEnds && stuffed && !hasHole();
  }

  void gap() {
    afterGap = true;
  }

  /** Takes a packet with a payload that starts no PES packet. */
  public void add(byte[] bytes, int at) {
    boolean duplicate = !afterGap && TsPacket.continuity(bytes, at) == counter;
    if (!duplicate) {
      meet(bytes, at);
      append(bytes, at);
    }
  }

  /** Looks at the next packet with a payload, to learn whether a gap before it took any. */
  void meet(byte[] bytes, int at) {
    if (afterGap) {
      endPiece(TsPacket.continuity(bytes, at) == ((counter + 1) & 0x0F));
    }
  }

  /** Notes that the rest will not come, or is not known yet. */
  void cut() {
    endPiece(false);
  }

  public Pes toPes() {
    List<Pes.Piece> all = new ArrayList<>(pieces);
    all.add(new Pes.Piece(piece.toByteArray(), false));
    byte[] first = all.get(0).bytes();
    if (!hasStart
        || !PesHeader.isValid(first, 0, first.length)
        || PesHeader.length(first, 0) > first.length) {
      return new Pes(null, false, all);
    }
    int length = PesHeader.length(first, 0);
    byte[] payload = Arrays.copyOfRange(first, length, first.length);
    all.set(0, new Pes.Piece(payload, all.get(0).mayJoinNext()));
    return new Pes(Arrays.copyOf(first, length), randomAccess, all);
  }

  private void endPiece(boolean mayJoinNext) {
    pieces.add(new Pes.Piece(piece.toByteArray(), mayJoinNext));
    piece.reset();
    afterGap = false;
  }

  private void append(byte[] bytes, int at) {
    int payload = TsPacket.payloadStart(bytes, at);
    piece.write(bytes, payload, at + PACKET_BYTES - payload);
    size += at + PACKET_BYTES - payload;
    counter = TsPacket.continuity(bytes, at);
    stuffed = isStuffed(bytes, at);
  }
}
