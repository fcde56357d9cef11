package io.mendcast.concealment;

import static io.mendcast.codec.ts.TsFramer.PACKET_BYTES;

import com.google.common.primitives.Bytes;
import io.mendcast.codec.ts.TsPacket;
import io.mendcast.concealment.pes.Pes;
import java.util.Arrays;
import java.util.List;

/**
 * Cuts PES packets into TS packets (ISO/IEC 13818-1, 2.4.3), whose counters the outlet sets. A hole
 * that is still in one stays visible, since a strict decoder stops at a frame that only seems
 * whole.
 */
final class PesWriter {
  private static final int ROOM = PACKET_BYTES - 4;
  private static final int MAX_LENGTH = 0xFFFF;

  private final int pid;
  private final Outlet outlet;
  private final byte streamId;

  /** {@code streamId} is that of the stream's first PES packet. */
  PesWriter(int pid, byte streamId, Outlet outlet) {
    this.pid = pid;
    this.streamId = streamId;
    this.outlet = outlet;
  }

  /** Of a packet without a header, only the hole goes out. */
  void write(Pes pes) {
    byte[] header = pes.header();
    List<Pes.Piece> pieces = pes.pieces();
    if (header == null) {
      if (pieces.size() > 1) {
        outlet.insertHole(pid);
      }
      return;
    }
    byte[] first = Bytes.concat(header, pieces.get(0).bytes());
    first[3] = first[3] == 0 ? streamId : first[3];
    // Each hole counts as a TS packet, so that the length is never reached before the last hole.
    int length = header.length - 6 + (pieces.size() - 1) * ROOM;
    length += pieces.stream().mapToInt(piece -> piece.bytes().length).sum();
    // Only video may leave its length open, and only video can be too long to state it.
    boolean open = length > MAX_LENGTH || ((first[3] & 0xF0) == 0xE0 && (first[4] | first[5]) == 0);
    first[4] = (byte) (open ? 0 : length >> 8);
    first[5] = (byte) (open ? 0 : length);
    for (int i = 0; i < pieces.size(); i++) {
      boolean cut = i < pieces.size() - 1;
      writePiece(i == 0 ? first : pieces.get(i).bytes(), i == 0, i == 0 && pes.randomAccess(), cut);
      if (cut) {
        outlet.insertHole(pid);
      }
    }
  }

  /**
   * A piece that is cut is filled up with zeros, because stuffing would look like a frame's end.
   */
  private void writePiece(byte[] bytes, boolean starts, boolean randomAccess, boolean cut) {
    for (int at = 0; at < bytes.length; ) {
      boolean flagged = at == 0 && randomAccess;
      int room = flagged ? ROOM - 2 : ROOM;
      int count = cut ? room : Math.min(bytes.length - at, room);
      byte[] packet = new byte[PACKET_BYTES];
      Arrays.fill(packet, (byte) 0xFF);
      packet[0] = TsPacket.SYNC;
      packet[1] = (byte) ((at == 0 && starts ? 0x40 : 0) | pid >> 8);
      packet[2] = (byte) pid;
      packet[3] = (byte) (count == ROOM ? 0x10 : 0x30);
      packet[4] = (byte) (ROOM - 1 - count); // The payload overwrites what is not needed.
      packet[5] = (byte) (flagged ? 0x40 : 0);
      byte[] payload = Arrays.copyOfRange(bytes, at, at + count);
      System.arraycopy(payload, 0, packet, PACKET_BYTES - count, count);
      outlet.insert(packet);
      at += count;
    }
  }
}
