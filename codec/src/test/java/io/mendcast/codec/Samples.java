package io.mendcast.codec;

import static io.mendcast.codec.ts.TsFramer.PACKET_BYTES;

import io.mendcast.codec.ts.PesHeader;
import io.mendcast.codec.ts.TsFramer;
import io.mendcast.codec.ts.TsPacket;
import io.mendcast.testkit.Needs;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/** Streams for tests, and ways to take them apart. */
public final class Samples {
  private Samples() {}

  /** Returns h264.ts, hevc.ts or mpeg2.ts: 30 tiny frames, which make.sh beside them made. */
  public static byte[] synthetic(String name) {
    try (InputStream in = Samples.class.getResourceAsStream(name)) {
      return in.readAllBytes();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  public static byte[] media(String name) {
    try {
      return Files.readAllBytes(Needs.media(name));
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** Returns the clean packets of the input, which is fed in chunks of the given size. */
  public static byte[] framed(byte[] input, int chunkBytes) {
    ByteArrayOutputStream out = new ByteArrayOutputStream();
    TsFramer framer = new TsFramer((bytes, offset) -> out.write(bytes, offset, PACKET_BYTES));
    for (int at = 0; at < input.length; at += chunkBytes) {
      framer.accept(input, at, Math.min(chunkBytes, input.length - at));
    }
    framer.finish();
    return out.toByteArray();
  }

  /** Returns the elementary stream that some of the packets carry on a PID. */
  public static byte[] elementary(byte[] ts, int pid, long firstPacket, long lastPacket) {
    ByteArrayOutputStream out = new ByteArrayOutputStream();
    for (int at = (int) firstPacket * PACKET_BYTES;
        at < ts.length && at / PACKET_BYTES <= lastPacket;
        at += PACKET_BYTES) {
      if (TsPacket.pid(ts, at) == pid) {
        int from = TsPacket.payloadStart(ts, at);
        from += TsPacket.startsUnit(ts, at) ? PesHeader.length(ts, from) : 0;
        out.write(ts, from, at + PACKET_BYTES - from);
      }
    }
    return out.toByteArray();
  }

  static byte[] elementary(String syntheticName) {
    return elementary(synthetic(syntheticName), TsWriter.VIDEO_PID, 0, Long.MAX_VALUE);
  }

  /** Cuts an elementary stream before each start code. */
  static List<byte[]> units(byte[] stream) {
    List<byte[]> units = new ArrayList<>();
    int start = 0;
    for (int at = 2; at + 2 < stream.length; at++) {
      if (stream[at] == 0 && stream[at + 1] == 0 && stream[at + 2] == 1) {
        int end = stream[at - 1] == 0 ? at - 1 : at;
        units.add(Arrays.copyOfRange(stream, start, end));
        start = end;
      }
    }
    units.add(Arrays.copyOfRange(stream, start, stream.length));
    return units;
  }

  /** Wraps an elementary stream so that no two units share a packet. */
  public static byte[] wrapUnits(int streamType, List<byte[]> units) {
    TsWriter writer = TsWriter.video(streamType);
    units.forEach(unit -> writer.pes(TsWriter.VIDEO_PID, -1, unit));
    return writer.bytes();
  }

  public static byte[] join(byte[]... parts) {
    ByteArrayOutputStream out = new ByteArrayOutputStream();
    Arrays.stream(parts).forEach(out::writeBytes);
    return out.toByteArray();
  }

  public static byte[] packets(byte[] ts, int from, int to) {
    return Arrays.copyOfRange(ts, from * PACKET_BYTES, Math.min(ts.length, to * PACKET_BYTES));
  }

  /** Describes frames by type and weight, such as "I3 P2 B1". */
  public static String weights(StreamIndex index) {
    return String.join(
        " ", index.frames().stream().map(f -> f.type().name() + index.weight(f)).toList());
  }
}
