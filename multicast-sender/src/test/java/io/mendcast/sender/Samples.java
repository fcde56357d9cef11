package io.mendcast.sender;

import io.mendcast.codec.StreamAnalyzer;
import io.mendcast.codec.frames.Frame;
import io.mendcast.codec.ts.Content;
import io.mendcast.codec.ts.TsFramer;
import io.mendcast.codec.ts.TsPacket;
import io.mendcast.fec.Symbol;
import io.mendcast.protocol.engine.Datagram;
import io.mendcast.protocol.message.Lack;
import io.mendcast.protocol.message.Reception;
import io.mendcast.protocol.message.Report;
import io.mendcast.sender.settings.SenderSettings;
import io.mendcast.sender.stream.PacketLog;
import io.mendcast.sender.stream.SentFrames;
import io.mendcast.sender.stream.TsRange;
import io.mendcast.testkit.Needs;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.InetSocketAddress;
import java.nio.file.Files;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;

/** Settings, reports and a short sent stream, for the tests of the sender's parts. */
public final class Samples {
  public static final long MILLI = 1_000_000;
  public static final long SECOND = 1_000_000_000;
  public static final InetSocketAddress GROUP =
      InetSocketAddress.createUnresolved("239.255.0.1", 5000);

  /**
   * The frames that depend on the clip's first: its GOP of 9, and 3 that lead the next, open one.
   */
  public static final int FIRST_KEY_WEIGHT = 12;

  /** A clip as the sender keeps it, with one TS packet in each packet. */
  public record Sent(PacketLog log, SentFrames frames, List<Frame> inOrder) {}

  private Samples() {}

  public static SenderSettings.Builder settings() {
    return SenderSettings.builder(GROUP);
  }

  public static InetSocketAddress viewer(int number) {
    return InetSocketAddress.createUnresolved("viewer", number);
  }

  /** Returns 30 tiny frames of H.264. */
  public static byte[] clip() {
    try {
      return Files.readAllBytes(
          Needs.checkout().resolve("codec/src/test/resources/io/mendcast/codec/h264.ts"));
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  public static Sent sentClip() {
    Sent sent = new Sent(new PacketLog(), new SentFrames(), new ArrayList<>());
    StreamAnalyzer analyzer = new StreamAnalyzer(sent.inOrder::add);
    byte[] clip = clip();
    for (int at = 0; at < clip.length; at += TsFramer.PACKET_BYTES) {
      byte[] payload = Arrays.copyOfRange(clip, at, at + TsFramer.PACKET_BYTES);
      sent.log.add(
          new Symbol(0, payload),
          carried(sent.log, analyzer.accept(clip, at), TsPacket.pid(clip, at)),
          0);
    }
    analyzer.finish();
    sent.inOrder.forEach(sent.frames::add);
    return sent;
  }

  /** Adds a full packet that holds no frame. */
  public static void send(PacketLog log, long nowNanos) {
    log.add(
        new Symbol(0, new byte[1316]), carried(log, Content.PADDING, TsPacket.NULL_PID), nowNanos);
  }

  /** Returns the one TS packet of the next packet in a log. */
  public static TsRange carried(PacketLog log, Content content, int pid) {
    return new TsRange(
        log.end(), new Content[] {content}, new short[] {(short) pid}, Datagram.NO_LANE);
  }

  /** Returns the report of a receiver that measures 5% loss and lacks these positions. */
  public static Report report(long receiver, int... lost) {
    return report(receiver, 0.05, 1, lost);
  }

  public static Report report(long receiver, double loss, double share, int[] lost) {
    BitSet bits = new BitSet();
    Arrays.stream(lost).forEach(bits::set);
    Lack lack = new Lack(lost.length > 0, PacketLog.sequence(0), bits, List.of());
    return new Report(0, receiver, 0, 0, 0, share, new Reception(true, loss, 1, 0), lack);
  }
}
