package io.mendcast.runtime.recording;

import static io.mendcast.codec.ts.TsFramer.PACKET_BYTES;
import static java.util.Objects.requireNonNull;

import com.google.common.primitives.Bytes;
import io.mendcast.codec.ts.SectionReader;
import io.mendcast.codec.ts.StreamTypes;
import io.mendcast.codec.ts.TsPacket;
import io.mendcast.concealment.pes.Pes;
import java.io.ByteArrayOutputStream;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** The plainest MPEG-TS that tells ffmpeg the frames of a recording and their times. */
final class MuxerInput {
  /** The stream_type of each video codec that MP4 can hold. */
  static final Map<String, Integer> VIDEO_TYPES =
      Map.of(
          StreamTypes.H264, 0x1B,
          StreamTypes.HEVC, 0x24,
          StreamTypes.MPEG2, 0x02,
          StreamTypes.MPEG4, 0x10);

  private static final int MAP_PID = 0x1000;
  private static final int VIDEO_PID = 0x100;
  private static final int SOUND_PID = 0x101;
  private static final int AAC = 0x0F;
  private static final int ROOM = PACKET_BYTES - 4;

  private final ByteArrayOutputStream out = new ByteArrayOutputStream();
  private final byte[] counters = new byte[TsPacket.PID_COUNT];

  /** The tables go out with the first frame. */
  MuxerInput(@Nullable String videoCodec) {
    writeTable(0, 0, ByteBuffer.allocate(4).putInt(0x1E000 | MAP_PID));
    ByteBuffer map = ByteBuffer.allocate(14).putInt(0xFFFFF000); // No PCR.
    if (videoCodec != null) {
      map.put(VIDEO_TYPES.getOrDefault(videoCodec, 0).byteValue());
      map.putInt(0xE000F000 | VIDEO_PID << 16);
    }
    writeTable(MAP_PID, 2, map.put((byte) AAC).putInt(0xE000F000 | SOUND_PID << 16));
  }

  byte[] video(byte[] payload, long pts, long dts) {
    return pes(VIDEO_PID, 0xE0, Pes.of(pts, dts, payload).header(), payload);
  }

  /** Returns video that has no time of its own. */
  byte[] moreVideo(byte[] payload) {
    return pes(VIDEO_PID, 0xE0, new byte[] {0, 0, 1, 0, 0, 0, (byte) 0x80, 0, 0}, payload);
  }

  byte[] sound(byte[] frame, long time) {
    return pes(SOUND_PID, 0xC0, Pes.of(time, time, frame).header(), frame);
  }

  private byte[] pes(int pid, int streamId, byte @Nullable [] header, byte[] payload) {
    ByteBuffer pes = ByteBuffer.wrap(Bytes.concat(requireNonNull(header), payload));
    int length = pes.capacity() - 6;
    pes.put(3, (byte) streamId).putShort(4, (short) (length > 0xFFFF ? 0 : length));
    writePackets(pid, pes.array());
    byte[] packets = out.toByteArray();
    out.reset();
    return packets;
  }

  private void writeTable(int pid, int table, ByteBuffer body) {
    ByteBuffer section = ByteBuffer.allocate(12 + body.position());
    section.put((byte) table).putShort((short) (0xB000 | (section.capacity() - 3)));
    section.put(new byte[] {0, 1, (byte) 0xC1, 0, 0}).put(body.flip());
    section.putInt(SectionReader.crc(section.array(), section.position()));
    writePackets(pid, Bytes.concat(new byte[1], section.array()));
  }

  private void writePackets(int pid, byte[] unit) {
    byte[] packet = new byte[PACKET_BYTES];
    for (int at = 0; at < unit.length; at += ROOM) {
      int count = Math.min(ROOM, unit.length - at);
      Arrays.fill(packet, (byte) 0xFF);
      ByteBuffer.wrap(packet)
          .put(TsPacket.SYNC)
          .putShort((short) ((at == 0 ? 0x4000 : 0) | pid))
          .put((byte) (count == ROOM ? 0x10 : 0x30))
          .putShort((short) ((ROOM - 1 - count) << 8)) // The payload overwrites what is not needed.
          .put(PACKET_BYTES - count, unit, at, count);
      TsPacket.setContinuity(packet, 0, counters[pid]++);
      out.writeBytes(packet);
    }
  }
}
