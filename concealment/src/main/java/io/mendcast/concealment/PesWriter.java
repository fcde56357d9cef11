package io.mendcast.concealment;

import static io.mendcast.codec.ts.TsFramer.PACKET_BYTES;

import com.google.common.primitives.Bytes;
import io.mendcast.codec.ts.TsPacket;
import io.mendcast.concealment.pes.Pes;
import java.util.Arrays;
import java.util.function.Consumer;

/** Cuts PES packets into TS packets (ISO/IEC 13818-1, 2.4.3), whose counters the outlet sets. */
final class PesWriter {
  private static final int ROOM = PACKET_BYTES - 4;
  private static final int MAX_LENGTH = 0xFFFF;

  private final int pid;
  private final Consumer<byte[]> output;
  private final byte streamId;

  /** {@code streamId} is that of the stream's first PES packet. */
  PesWriter(int pid, byte streamId, Consumer<byte[]> output) {
    this.pid = pid;
    this.streamId = streamId;
    this.output = output;
  }

  void write(Pes pes) {
    byte[] header = pes.header();
    if (header == null) {
      return;
    }
    byte[] bytes = Bytes.concat(header, pes.payload());
    bytes[3] = bytes[3] == 0 ? streamId : bytes[3];
    // Only video may leave its length open, and only video can be too long to state it.
    int length = bytes.length - 6;
    boolean open = length > MAX_LENGTH || ((bytes[3] & 0xF0) == 0xE0 && (bytes[4] | bytes[5]) == 0);
    bytes[4] = (byte) (open ? 0 : length >> 8);
    bytes[5] = (byte) (open ? 0 : length);
    for (int at = 0; at < bytes.length; ) {
      boolean flagged = at == 0 && pes.randomAccess();
      int count = Math.min(bytes.length - at, flagged ? ROOM - 2 : ROOM);
      byte[] packet = new byte[PACKET_BYTES];
      Arrays.fill(packet, (byte) 0xFF);
      packet[0] = TsPacket.SYNC;
      packet[1] = (byte) ((at == 0 ? 0x40 : 0) | pid >> 8);
      packet[2] = (byte) pid;
      packet[3] = (byte) (count == ROOM ? 0x10 : 0x30);
      packet[4] = (byte) (ROOM - 1 - count); // The payload overwrites what is not needed.
      packet[5] = (byte) (flagged ? 0x40 : 0);
      System.arraycopy(bytes, at, packet, PACKET_BYTES - count, count);
      output.accept(packet);
      at += count;
    }
  }
}
