package io.mendcast.protocol;

import io.mendcast.protocol.Downstream.Heartbeat;
import io.mendcast.protocol.Downstream.Parity;
import io.mendcast.protocol.Downstream.Source;
import java.nio.ByteBuffer;
import java.util.BitSet;

/** Writes the part of a datagram inside the envelope, as docs/wire-format.md lays it out. */
final class MessageWriter {
  /** More than any datagram that an engine makes. */
  static final int MAX_BYTES = 2048;

  /** Type and beacon, the poll, then codeword, row, first packet and three lengths. */
  static final int PARITY_OVERHEAD_BYTES = 12 + (1 + Layout.POLL_BYTES) + 9;

  private MessageWriter() {}

  static void write(Message message, ByteBuffer out) {
    if (message instanceof Source source) {
      beacon(Layout.SOURCE, source.beacon(), out);
      bytes(source.payload(), out);
    } else if (message instanceof Parity parity) {
      beacon(Layout.PARITY, parity.beacon(), out);
      out.putChar((char) parity.codeword()).put((byte) parity.row());
      subset(parity.subset(), parity.beacon().nextSequence(), out);
      bytes(parity.bytes(), out);
    } else if (message instanceof Heartbeat heartbeat) {
      beacon(Layout.HEARTBEAT, heartbeat.beacon(), out);
    } else {
      report((Report) message, out);
    }
  }

  private static void beacon(int type, Beacon beacon, ByteBuffer out) {
    Poll poll = beacon.poll();
    int flags =
        (beacon.young() ? Layout.YOUNG : 0)
            | (beacon.ended() ? Layout.ENDED : 0)
            | (poll != null ? Layout.POLLED : 0);
    out.put((byte) type).put((byte) flags);
    out.putInt(beacon.sentMicros()).putInt(beacon.nextSequence());
    out.putChar((char) beacon.latencyMillis());
    if (poll != null) {
      out.put((byte) Layout.POLL_BYTES).putChar((char) poll.id());
      out.putChar((char) (beacon.nextSequence() - poll.end()));
      out.putChar((char) poll.count()).putChar((char) poll.open());
      out.putChar((char) (poll.spreadMicros() / Layout.SPREAD_UNIT_MICROS));
    }
  }

  private static void subset(Subset subset, int nextSequence, ByteBuffer out) {
    int first = subset.sequence(0);
    BitSet members = new BitSet();
    for (int column = 0; column < subset.inBitmap(); column++) {
      members.set(subset.sequence(column) - first);
    }
    byte[] bitmap = members.toByteArray();
    out.putChar((char) (nextSequence - first)).put((byte) bitmap.length).put(bitmap);
    out.put((byte) (subset.size() - subset.inBitmap()));
    for (int column = subset.inBitmap(); column < subset.size(); column++) {
      out.putChar((char) (nextSequence - subset.sequence(column)));
    }
  }

  private static void report(Report report, ByteBuffer out) {
    out.put((byte) Layout.REPORT).putLong(report.receiver());
    out.putChar((char) report.poll()).putInt(report.echoMicros());
    reception(report.reception(), out);
    out.putInt(report.first());
    bytes(report.lost().toByteArray(), out);
    out.put((byte) report.held().size());
    for (Report.Held held : report.held()) {
      out.putChar((char) held.codeword()).put((byte) held.rows());
    }
  }

  private static void reception(Reception reception, ByteBuffer out) {
    long burst = Math.min(0xff, Math.round(reception.burst() * Layout.BURST_UNITS));
    out.putChar((char) Math.round(reception.loss() * Layout.SHARE_UNITS));
    out.put(reception.measured() ? (byte) burst : 0);
    out.putChar((char) Math.round(reception.residual() * Layout.SHARE_UNITS));
  }

  private static void bytes(byte[] bytes, ByteBuffer out) {
    out.putChar((char) bytes.length).put(bytes);
  }
}
