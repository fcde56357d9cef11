package io.mendcast.input.capture.source;

import java.io.ByteArrayInputStream;
import java.io.DataInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Reads NUT, the one container that ffmpeg writes without holding raw pictures back, and with exact
 * times. It follows the NUT Open Container Format, version 3, as far as ffmpeg uses it, and checks
 * no checksums, since the bytes come through a pipe.
 */
public final class NutReader {
  private static final int FILE_ID_BYTES = "nut/multimedia container\0".length();
  private static final long MAIN_HEADER = 0x4E4D7A561F5F04ADL;
  private static final long STREAM_HEADER = 0x4E5311405BF2F9DBL;
  private static final long SYNCPOINT = 0x4E4BE4ADEECA4569L;
  private static final int START_CODE_BYTE = 'N';

  /** Larger packets have a checksum of their header, and larger frames no elided start. */
  private static final int SMALL_BYTES = 4096;

  private static final int MAX_HEADER_BYTES = 1 << 20;
  private static final int CHECKSUM_BYTES = 4;

  private static final int TICKS_A_SECOND = 90_000;

  private static final int HAS_PTS = 8;
  private static final int HAS_STREAM = 16;
  private static final int HAS_SIZE = 32;
  private static final int HAS_CHECKSUM = 64;
  private static final int HAS_RESERVED = 128;
  private static final int HAS_ELISION = 1024;
  private static final int HAS_MATCH_TIME = 2048;
  private static final int HAS_FLAGS = 4096;

  /** The start of a frame, with its time at 90 kHz. Its bytes must be read before the next. */
  public record Frame(boolean picture, long pts, int size) {}

  /** What the first byte of a frame stands for. */
  private record Code(
      long flags,
      long stream,
      long ptsStep,
      long sizeUnit,
      long size,
      long reserved,
      long elided) {}

  private static final class Track {
    boolean picture;
    double tickSeconds;
    int ptsBits;
    long lastPts;
  }

  private final DataInputStream in;
  private final List<Code> codes = new ArrayList<>();
  private final List<Double> timeBases = new ArrayList<>();
  private final List<Track> tracks = new ArrayList<>();

  /** Common first bytes of frames, which the muxer leaves out. */
  private final List<byte[]> elisions = new ArrayList<>(List.of(new byte[0]));

  /** What a pipe holds. A read that asks for more would only take longer to set up. */
  private final byte[] chunk = new byte[64 * 1024];

  private byte[] elided = new byte[0];
  private boolean begun;

  public NutReader(InputStream in) {
    this.in = new DataInputStream(in);
  }

  /** Waits for the next frame, and returns null at the end. */
  public @Nullable Frame next() throws IOException {
    for (int first = in.read(); first >= 0; first = in.read()) {
      if (!begun) {
        begun = true;
        in.readFully(chunk, 0, FILE_ID_BYTES - 1);
      } else if (first == START_CODE_BYTE) {
        readPacket();
      } else {
        return readFrameHeader(item(codes, first));
      }
    }
    return null;
  }

  /** Fills what remains of a buffer, which must be the size of the frame. */
  public void readInto(ByteBuffer frame) throws IOException {
    frame.put(elided);
    while (frame.hasRemaining()) {
      int count = in.read(chunk, 0, Math.min(chunk.length, frame.remaining()));
      if (count < 0) {
        throw malformed();
      }
      frame.put(chunk, 0, count);
    }
  }

  /** Reads the bytes of a frame, which may have at most so many. */
  public byte[] readBytes(Frame frame, int maxBytes) throws IOException {
    if (frame.size() > maxBytes) {
      throw new IOException("ffmpeg wrote a frame of the wrong size");
    }
    byte[] bytes = new byte[frame.size()];
    readInto(ByteBuffer.wrap(bytes));
    return bytes;
  }

  private void readPacket() throws IOException {
    long startCode = START_CODE_BYTE;
    for (int i = 1; i < Long.BYTES; i++) {
      startCode = startCode << 8 | in.readUnsignedByte();
    }
    long size = number(in);
    if (size > MAX_HEADER_BYTES) {
      throw malformed();
    }
    byte[] bytes = new byte[(int) size];
    in.readFully(chunk, 0, size > SMALL_BYTES ? CHECKSUM_BYTES : 0);
    in.readFully(bytes);
    DataInputStream packet = new DataInputStream(new ByteArrayInputStream(bytes));
    // ffmpeg repeats the headers now and then, unchanged.
    if (startCode == MAIN_HEADER && codes.isEmpty()) {
      readMainHeader(packet);
    } else if (startCode == STREAM_HEADER && number(packet) == tracks.size()) {
      readStreamHeader(packet);
    } else if (startCode == SYNCPOINT && !timeBases.isEmpty()) {
      long time = number(packet);
      long ticks = time / timeBases.size();
      double tickSeconds = item(timeBases, time % timeBases.size());
      tracks.forEach(track -> track.lastPts = (long) (ticks * (tickSeconds / track.tickSeconds)));
    }
  }

  private void readMainHeader(DataInputStream header) throws IOException {
    boolean hasMinorVersion = number(header) > 3;
    skipNumbers(header, hasMinorVersion ? 3 : 2);
    for (long left = number(header); left > 0; left--) {
      timeBases.add((double) number(header) / number(header));
    }
    Code run = new Code(0, 0, 0, 1, 0, 0, 0);
    while (codes.size() < 256) {
      run = readCodes(header, run);
    }
    for (long left = number(header); left > 0; left--) {
      elisions.add(header.readNBytes((int) number(header)));
    }
  }

  /** Reads a run of codes that differ only in size. Most fields default to those of the last. */
  private Code readCodes(DataInputStream header, Code last) throws IOException {
    long flags = number(header);
    long fields = number(header);
    long ptsStep = fields > 0 ? signed(header) : last.ptsStep();
    long unit = fields > 1 ? number(header) : last.sizeUnit();
    long stream = fields > 2 ? number(header) : last.stream();
    long size = fields > 3 ? number(header) : 0;
    long reserved = fields > 4 ? number(header) : 0;
    long count = fields > 5 ? number(header) : unit - size;
    skipNumbers(header, fields > 6 ? 1 : 0);
    long elision = fields > 7 ? number(header) : last.elided();
    skipNumbers(header, fields - 8);
    Code code = last;
    for (long i = 0; i < count && codes.size() < 256; i++) {
      code = new Code(flags, stream, ptsStep, unit, size + i, reserved, elision);
      if (codes.size() == START_CODE_BYTE) {
        codes.add(code);
      }
      codes.add(code);
    }
    return code;
  }

  private void readStreamHeader(DataInputStream header) throws IOException {
    Track track = new Track();
    track.picture = number(header) == 0;
    header.skipNBytes(number(header));
    track.tickSeconds = item(timeBases, number(header));
    track.ptsBits = (int) number(header);
    tracks.add(track);
  }

  private Frame readFrameHeader(Code code) throws IOException {
    long flags = code.flags() ^ ((code.flags() & HAS_FLAGS) != 0 ? number(in) : 0);
    Track track = item(tracks, (flags & HAS_STREAM) != 0 ? number(in) : code.stream());
    track.lastPts =
        (flags & HAS_PTS) != 0 ? wholePts(track, number(in)) : track.lastPts + code.ptsStep();
    long size = code.size() + ((flags & HAS_SIZE) != 0 ? number(in) * code.sizeUnit() : 0);
    skipNumbers(in, (flags & HAS_MATCH_TIME) != 0 ? 1 : 0);
    long elision = (flags & HAS_ELISION) != 0 ? number(in) : code.elided();
    skipNumbers(in, (flags & HAS_RESERVED) != 0 ? number(in) : code.reserved());
    in.readFully(chunk, 0, (flags & HAS_CHECKSUM) != 0 ? CHECKSUM_BYTES : 0);
    elided = item(elisions, size > SMALL_BYTES ? 0 : elision);
    if (size < elided.length || size > Integer.MAX_VALUE) {
      throw malformed();
    }
    long pts = Math.round(track.lastPts * track.tickSeconds * TICKS_A_SECOND);
    return new Frame(track.picture, pts, (int) size);
  }

  /** A small value is the low bits of the time that is nearest to the last. */
  private static long wholePts(Track track, long coded) {
    long range = 1L << track.ptsBits;
    if (coded >= range) {
      return coded - range;
    }
    long lowest = track.lastPts - (range - 1) / 2;
    return lowest + ((coded - lowest) & (range - 1));
  }

  /** Seven bits a byte, of which all but the last have their top bit set. */
  private static long number(DataInputStream from) throws IOException {
    long value = 0;
    int next;
    do {
      next = from.readUnsignedByte();
      value = value << 7 | (next & 0x7F);
    } while (next > 0x7F);
    return value & Long.MAX_VALUE;
  }

  private static long signed(DataInputStream from) throws IOException {
    long value = number(from) + 1;
    return value % 2 == 0 ? value / 2 : -(value / 2);
  }

  private static void skipNumbers(DataInputStream from, long count) throws IOException {
    for (long i = 0; i < count; i++) {
      number(from);
    }
  }

  private static <T> T item(List<T> list, long index) throws IOException {
    if (index >= list.size()) {
      throw malformed();
    }
    return list.get((int) index);
  }

  private static IOException malformed() {
    return new IOException("ffmpeg wrote pictures that cannot be read");
  }
}
