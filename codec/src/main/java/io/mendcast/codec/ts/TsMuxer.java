package io.mendcast.codec.ts;

import static io.mendcast.codec.ts.TsFramer.PACKET_BYTES;

import java.io.ByteArrayOutputStream;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * Writes one program of video, sound and data as TS packets (ISO/IEC 13818-1). Times are in ticks
 * of 90 kHz. Unless another is given, the PCR is the time of the picture that is being sent.
 */
public final class TsMuxer {
  private static final int TICKS_PER_MILLI = 90;

  /**
   * Pictures and sound are shown this long after they are sent. It covers the gap to the next PCR,
   * and sound that waits for {@link #SOUND_GROUP_TICKS}. More would delay players that obey it.
   */
  public static final long DELAY_TICKS = 200 * TICKS_PER_MILLI;

  /** Broadcast practice asks for the tables every 500 ms at least. */
  private static final long TABLE_TICKS = 400 * TICKS_PER_MILLI;

  /** Each PES packet wastes half a TS packet, so sound gathers for this long. */
  private static final long SOUND_GROUP_TICKS = 40 * TICKS_PER_MILLI;

  /** More would not fit the buffer that the standard gives a decoder of sound. */
  private static final int SOUND_GROUP_BYTES = 2000;

  /** What a PMT of one TS packet has left for data tracks, beside those of video and of AAC. */
  public static final int DATA_ENTRY_BYTES = 157;

  private static final int MAP_PID = 0x1000;
  private static final int VIDEO_PID = 0x100;
  private static final int SOUND_PID = 0x101;
  private static final int FIRST_DATA_PID = 0x102;
  private static final int VIDEO_STREAM = 0xE0;

  /** The stream_id of PES packets that have their data in place of a header. */
  private static final byte PRIVATE_STREAM_2 = (byte) 0xBF;

  private static final int PAYLOAD_BYTES = PACKET_BYTES - 4;
  private static final int RANDOM_ACCESS = 0x40;
  private static final int HAS_PCR = 0x10;

  /** The flags of a PES header, and room for its times. */
  private static final byte[] ONLY_PTS = HexFormat.of().parseHex("8480052100000000");

  private static final byte[] PTS_AND_DTS = HexFormat.of().parseHex("84c00a31000000001100000000");
  private static final long NONE = Long.MIN_VALUE / 2;

  /** A track of sound: its stream_type, its stream_id, and its descriptors in hexadecimal. */
  public record Sound(int streamType, int streamId, String descriptors) {}

  private final int videoType;
  private final byte[] programs;
  private final byte[] counters = new byte[TsPacket.PID_COUNT];
  private final ByteArrayOutputStream out = new ByteArrayOutputStream();
  private final ByteArrayOutputStream sound = new ByteArrayOutputStream();
  private final byte[] packet = new byte[PACKET_BYTES];
  private @Nullable Sound track;
  private List<TrackEntry> data = List.of();
  private byte[] map;
  private int version;
  private long packets;
  private long tablesTicks = NONE;
  private long soundTicks;

  /** {@code videoType} is the video's stream_type. The track is null if there is no sound. */
  public TsMuxer(int videoType, @Nullable Sound track) {
    this.videoType = videoType;
    this.track = track;
    programs = section(0, 0, ByteBuffer.allocate(4).putShort((short) 1).putShort(pid(MAP_PID)));
    map = map();
  }

  /** Returns how many bytes of an access unit its first TS packets carry, if it goes on. */
  public static int unitBytesIn(long packets) {
    // The first also has a PCR of 8 bytes, and a PES header with a time of 5.
    long bytes = packets * PAYLOAD_BYTES - 8 - PesHeader.FIXED_BYTES - 5;
    return (int) Math.max(0, Math.min(Integer.MAX_VALUE, bytes));
  }

  /** Returns how many TS packets have been written. */
  public long packets() {
    return packets;
  }

  /**
   * Lists other tracks beside the video from now on, and tells whether that is a change.
   *
   * @param newData entries of at most {@link #DATA_ENTRY_BYTES} in all
   */
  public boolean listTracks(@Nullable Sound newSound, List<TrackEntry> newData) {
    if (Objects.equals(newSound, track) && newData.equals(data)) {
      return false;
    }
    flushSound();
    track = newSound;
    data = List.copyOf(newData);
    version += packets > 0 ? 1 : 0;
    map = map();
    tablesTicks = NONE;
    return true;
  }

  /** Writes a whole PES packet of a data track. If that has a time, it gets this one instead. */
  public void writeData(int index, byte[] unit, long ticks) {
    if (tablesTicks == NONE) {
      writeTables(ticks, true);
    }
    byte[] pes = unit.clone();
    boolean hasHeader = PesHeader.isValid(pes, 0, pes.length) && pes[3] != PRIVATE_STREAM_2;
    if (hasHeader && PesHeader.pts(pes, 0, pes.length) >= 0) {
      PesHeader.setPts(pes, 0, ticks + DELAY_TICKS);
      if (PesHeader.hasBothTimes(pes, 0, pes.length)) {
        PesHeader.setPts(pes, 5, ticks + DELAY_TICKS);
      }
    }
    for (int at = 0; at < pes.length; ) {
      at += writePacket(FIRST_DATA_PID + index, at == 0, 0, 0, pes, at);
    }
  }

  /** Takes a frame of sound, with the header by which a reader of MPEG-TS finds it. */
  public void addSound(byte[] frame, long ticks) {
    // Only a group's first frame has a time, so a frame after a gap begins a new group.
    boolean follows = ticks > soundTicks && ticks - soundTicks <= SOUND_GROUP_TICKS * 5 / 4;
    if (!follows || sound.size() + frame.length > SOUND_GROUP_BYTES) {
      flushSound();
    }
    soundTicks = sound.size() == 0 ? ticks : soundTicks;
    sound.writeBytes(frame);
    if (ticks - soundTicks >= SOUND_GROUP_TICKS) {
      flushSound();
    }
  }

  /** Writes the tables, if they are due or a key frame follows. */
  public void writeTables(long ticks, boolean beforeKeyFrame) {
    if (beforeKeyFrame || ticks - tablesTicks >= TABLE_TICKS) {
      tablesTicks = ticks;
      writePacket(0, true, 0, 0, programs, 0);
      writePacket(MAP_PID, true, 0, 0, map, 0);
    }
  }

  /** Writes an access unit. */
  public void writePicture(byte[] unit, long ticks, boolean key) {
    writePicture(unit, ticks, key, ticks);
  }

  /** The same with a PCR of its own, for pictures that take a varying time to come. */
  public void writePicture(byte[] unit, long ticks, boolean key, long clockTicks) {
    writePes(VIDEO_PID, VIDEO_STREAM, unit, ticks, ticks, pictureFlags(key), clockTicks);
  }

  /** Writes an access unit that may be decoded before it is shown. The PCR is its decoding time. */
  public void writeReorderedPicture(byte[] unit, long pts, long dts, boolean key) {
    writePes(VIDEO_PID, VIDEO_STREAM, unit, pts, dts, pictureFlags(key), dts);
  }

  /** Writes a PCR and all waiting sound, for a time that has no picture. */
  public void writeClock(long ticks) {
    flushSound();
    writePacket(VIDEO_PID, false, HAS_PCR, ticks, new byte[0], 0);
  }

  /** Returns what has been written since the last call. */
  public byte[] take() {
    byte[] bytes = out.toByteArray();
    out.reset();
    return bytes;
  }

  /** Writes the waiting sound, though its group is not full. */
  public void flushSound() {
    if (track != null && sound.size() > 0) {
      if (tablesTicks == NONE) {
        writeTables(soundTicks, true);
      }
      writePes(SOUND_PID, track.streamId(), sound.toByteArray(), soundTicks, soundTicks, 0, 0);
      sound.reset();
    }
  }

  private byte[] map() {
    ByteBuffer body = ByteBuffer.allocate(PAYLOAD_BYTES);
    body.putShort(pid(VIDEO_PID)).putShort((short) 0xF000);
    putEntry(body, VIDEO_PID, videoType, "");
    if (track != null) {
      putEntry(body, SOUND_PID, track.streamType(), track.descriptors());
    }
    for (int at = 0; at < data.size(); at++) {
      putEntry(body, FIRST_DATA_PID + at, data.get(at).streamType(), data.get(at).descriptors());
    }
    return section(2, version, body);
  }

  private static void putEntry(ByteBuffer map, int pid, int type, String descriptors) {
    byte[] bytes = HexFormat.of().parseHex(descriptors);
    map.put((byte) type).putShort(pid(pid)).putShort((short) (0xF000 | bytes.length)).put(bytes);
  }

  private static int pictureFlags(boolean key) {
    return HAS_PCR | (key ? RANDOM_ACCESS : 0);
  }

  private void writePes(
      int pid, int stream, byte[] data, long pts, long dts, int flags, long clockTicks) {
    byte[] times = pts == dts ? ONLY_PTS : PTS_AND_DTS;
    int bytes = 6 + times.length + data.length;
    // Where no length shows a picture's end, stuffing does. A zero may trail a NAL unit.
    boolean endsUnseen = bytes - 6 > 0xFFFF && (bytes + 8) % PAYLOAD_BYTES == 0;
    ByteBuffer pes = ByteBuffer.allocate(bytes + (endsUnseen ? 1 : 0));
    // With its length, a demultiplexer need not wait for the next one. Only video may go without.
    int length = pes.capacity() - 6;
    pes.putInt(0x100 | stream).putShort((short) (length > 0xFFFF ? 0 : length));
    pes.put(times).put(data);
    PesHeader.setPts(pes.array(), 0, pts + DELAY_TICKS);
    if (pts != dts) {
      // The DTS has the form of the PTS, and follows it.
      PesHeader.setPts(pes.array(), 5, dts + DELAY_TICKS);
    }
    for (int at = 0; at < pes.capacity(); ) {
      at += writePacket(pid, at == 0, at == 0 ? flags : 0, clockTicks, pes.array(), at);
    }
  }

  /** Returns how many bytes of the payload fitted. */
  private int writePacket(
      int pid, boolean starts, int flags, long ticks, byte[] payload, int from) {
    int count = Math.min(payload.length - from, PAYLOAD_BYTES - (flags == 0 ? 0 : 8));
    int adaptation = PAYLOAD_BYTES - count;
    counters[pid] = (byte) (counters[pid] + (count > 0 ? 1 : 0));
    packet[0] = TsPacket.SYNC;
    packet[1] = (byte) ((starts ? 0x40 : 0) | pid >> 8);
    packet[2] = (byte) pid;
    packet[3] = (byte) ((adaptation > 0 ? 0x20 : 0) | (count > 0 ? 0x10 : 0));
    TsPacket.setContinuity(packet, 0, counters[pid] - 1);
    Arrays.fill(packet, 4, 4 + adaptation, (byte) 0xFF);
    packet[4] = (byte) (adaptation - 1);
    packet[5] = (byte) flags;
    if ((flags & HAS_PCR) != 0) {
      TsPacket.setPcr(packet, 0, (ticks & ((1L << 33) - 1)) * 300);
    }
    System.arraycopy(payload, from, packet, 4 + adaptation, count);
    out.writeBytes(packet);
    packets++;
    return count;
  }

  private static short pid(int pid) {
    return (short) (0xE000 | pid);
  }

  /** Returns the payload of a TS packet that holds a whole table. */
  private static byte[] section(int table, int version, ByteBuffer body) {
    ByteBuffer section = ByteBuffer.allocate(12 + body.position());
    section.put((byte) table).putShort((short) (0xB000 | (section.capacity() - 3)));
    section.putShort((short) 1).put((byte) (0xC1 | version % 32 << 1));
    section.putShort((short) 0).put(body.flip());
    section.putInt(SectionReader.crc(section.array(), section.position()));
    byte[] payload = new byte[PAYLOAD_BYTES];
    Arrays.fill(payload, 1, PAYLOAD_BYTES, (byte) 0xFF);
    System.arraycopy(section.array(), 0, payload, 1, section.capacity());
    return payload;
  }
}
