package io.mendcast.sender.egress;

import static io.mendcast.codec.ts.TsFramer.PACKET_BYTES;

import io.mendcast.codec.ts.PesHeader;
import io.mendcast.codec.ts.TsPacket;
import io.mendcast.codec.ts.TsSink;
import io.mendcast.protocol.engine.Datagram;
import io.mendcast.protocol.engine.Engine;
import io.mendcast.protocol.message.Packet;
import io.mendcast.protocol.steering.DamageNews;
import io.mendcast.protocol.steering.Encoded;
import io.mendcast.sender.budget.PacedLink;
import java.util.ArrayDeque;
import java.util.BitSet;
import java.util.Queue;
import java.util.function.Consumer;

/**
 * Spreads a live encoder's large frames over time. The key frame of a dense slide may be as large
 * as a second of the stream. In one burst it would overflow the queues on its way, and on a narrow
 * link its last packets would miss their time.
 *
 * <p>A packet's latency counts from when it leaves here. So the frame is shown later, and every
 * part of it has the full time for repair. Later pictures wait behind it, and sound goes ahead.
 */
public final class FramePacer {
  /** So much may leave at once. It is half of an access point's queue for multicast. */
  private static final int BURST_BYTES = 64 * 7 * PACKET_BYTES;

  /** On a path that has shown a limit, only so much does, which makes up for a late timer. */
  private static final int SHORT_BURST_BYTES = BURST_BYTES / 8;

  /** A fast stream's ordinary frames are larger, so a burst is at least so many seconds of it. */
  private static final double BURST_SECONDS = 0.067;

  /** A frame that would keep a narrow link busy for this part of the latency is large too. */
  private static final int LARGE_DIVISOR = 2;

  /** It is fed to that link while the backlog is under this part, which leaves room for repair. */
  private static final int BACKLOG_DIVISOR = 10;

  /** About 12 MB. Only an encoder that ignores the backlog gets there, and is then not paced. */
  private static final int MAX_PACKETS = 1 << 16;

  /** A TS packet of a frame, and its number in the encoder's order. */
  private record Waiting(Encoded frame, int offset, long number, boolean endsFrame) {}

  private final PacedLink link;
  private final FramePace pace;
  private final int burstBytes;
  private final TsSink packets;
  private final Consumer<Encoded> frameEnds;
  private final Queue<Waiting> waiting = new ArrayDeque<>();
  private final BitSet soundPids = new BitSet();
  private final SendingOrder order = new SendingOrder();
  private long taken;
  private int videoPid = -1;
  private int lane = Datagram.NO_LANE;

  /** When the packets so far would have left at the pace. */
  private long pacedNanos;

  private long dueNanos = Engine.NEVER;

  /** {@code ceiling} is the encoder's, in bit/s. {@code frameEnds} hears when each has left. */
  public FramePacer(PacedLink link, double ceiling, TsSink packets, Consumer<Encoded> frameEnds) {
    this.link = link;
    pace = new FramePace(link, ceiling);
    this.packets = packets;
    this.frameEnds = frameEnds;
    burstBytes = (int) Math.max(BURST_BYTES, BURST_SECONDS * ceiling / Byte.SIZE);
  }

  public void add(Encoded frame, long nowNanos) {
    byte[] ts = frame.ts();
    boolean large = isLarge(ts.length);
    boolean waits = large || !waiting.isEmpty();
    if (large) {
      pace.handleFrame(taken, taken + ts.length / PACKET_BYTES);
    }
    int lastWaiting = -1;
    for (int offset = 0; offset < ts.length; offset += PACKET_BYTES) {
      lastWaiting = !isSound(ts, offset) && waits ? offset : lastWaiting;
    }
    for (int offset = 0; offset < ts.length; offset += PACKET_BYTES) {
      if (waits && !soundPids.get(TsPacket.pid(ts, offset))) {
        waiting.add(new Waiting(frame, offset, taken++, offset == lastWaiting));
      } else {
        send(frame, offset, taken++);
      }
    }
    if (!waits) {
      frameEnds.accept(frame);
    }
    sendDue(nowNanos);
  }

  /** Returns the lane of the TS packet that is leaving. Tables, sound and the clock have none. */
  public int lane() {
    return lane;
  }

  public long dueNanos() {
    return dueNanos;
  }

  public void sendDue(long nowNanos) {
    while (!waiting.isEmpty() && (waiting.size() > MAX_PACKETS || waitNanos(nowNanos) <= 0)) {
      long aheadNanos = paceNanos(pace.isFastest() ? burstBytes : SHORT_BURST_BYTES);
      pacedNanos = Math.max(pacedNanos, nowNanos - aheadNanos) + paceNanos(PACKET_BYTES);
      sendNext();
    }
    dueNanos =
        waiting.isEmpty()
            ? Engine.NEVER
            : nowNanos + waitNanos(nowNanos) + paceNanos(Packet.MAX_PAYLOAD_BYTES);
  }

  /** Sends all that waits, since the input has ended. */
  public void flush() {
    while (!waiting.isEmpty()) {
      sendNext();
    }
    dueNanos = Engine.NEVER;
  }

  /** Returns how long a picture that is made now would wait here. */
  public long backlogNanos() {
    return waiting.isEmpty() ? 0 : paceNanos(waiting.size() * PACKET_BYTES);
  }

  /** Returns the rate at which a large frame is leaving, in bit/s; 0 if none is. */
  public double rate() {
    return waiting.isEmpty() ? 0 : pace.rate();
  }

  /** Returns the same news, with its places counted in the encoder's order. */
  public DamageNews forEncoder(DamageNews news) {
    DamageNews restored = order.restore(news, waiting.isEmpty() ? taken : waiting.element().number);
    pace.handleNews(restored);
    return restored;
  }

  private boolean isLarge(int bytes) {
    return bytes > burstBytes || linkNanos(bytes) > link.latencyNanos() / LARGE_DIVISOR;
  }

  private long waitNanos(long nowNanos) {
    return Math.max(
        pacedNanos - nowNanos, link.backlogNanos(nowNanos) - link.latencyNanos() / BACKLOG_DIVISOR);
  }

  private long paceNanos(int bytes) {
    return (long) (bytes * 8e9 / pace.rate());
  }

  private long linkNanos(int bytes) {
    return link.groupNanos(Packet.MAX_PAYLOAD_BYTES) * bytes / Packet.MAX_PAYLOAD_BYTES;
  }

  /** Learns from each PES header whether its PID has sound (ISO/IEC 13818-1, table 2-22). */
  private boolean isSound(byte[] ts, int offset) {
    int pid = TsPacket.pid(ts, offset);
    int start = TsPacket.payloadStart(ts, offset);
    if (TsPacket.startsUnit(ts, offset) && PesHeader.isValid(ts, start, offset + PACKET_BYTES)) {
      soundPids.set(pid, (ts[start + 3] & 0xF0) != 0xE0);
      videoPid = soundPids.get(pid) ? videoPid : pid;
    }
    return soundPids.get(pid);
  }

  private void sendNext() {
    Waiting next = waiting.remove();
    send(next.frame, next.offset, next.number);
    if (next.endsFrame) {
      frameEnds.accept(next.frame);
    }
  }

  private void send(Encoded frame, int offset, long number) {
    byte[] ts = frame.ts();
    boolean picture = TsPacket.pid(ts, offset) == videoPid && TsPacket.hasPayload(ts, offset);
    lane = picture ? frame.lane() : Datagram.NO_LANE;
    order.handleSent(number);
    packets.accept(ts, offset);
  }
}
