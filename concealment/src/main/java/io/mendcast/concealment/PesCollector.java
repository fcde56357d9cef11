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
final class PesCollector {
  private final List<Pes.Piece> pieces = new ArrayList<>();
  private final ByteArrayOutputStream piece = new ByteArrayOutputStream();
  private final boolean hasStart;
  private int size;
  private int declaredSize;
  private int counter;
  private boolean afterGap;
  private boolean randomAccess;

  /** Starts with a packet that starts a PES packet. */
  PesCollector(byte[] bytes, int at) {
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

  int size() {
    return size;
  }

  /** Returns the bytes that the header promises beyond those here, if it gives a length. */
  int bytesToCome() {
    return declaredSize == 0 ? Integer.MAX_VALUE : declaredSize - size;
  }

  /** Tells whether it has the length that its header gives, and the counters show no loss. */
  boolean isComplete() {
    return bytesToCome() == 0 && pieces.stream().allMatch(Pes.Piece::mayJoinNext);
  }

  void gap() {
    afterGap = true;
  }

  /** Takes a packet with a payload that starts no PES packet. */
  void add(byte[] bytes, int at) {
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

  Pes toPes() {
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
  }
}
