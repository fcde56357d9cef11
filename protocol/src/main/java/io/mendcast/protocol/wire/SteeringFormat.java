package io.mendcast.protocol.wire;

import static io.mendcast.protocol.wire.Fields.require;
import static io.mendcast.protocol.wire.Fields.unsigned;

import io.mendcast.protocol.message.Beacon.Stamp;
import io.mendcast.protocol.message.LinkReport;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;

/**
 * Writes and reads stamps and link reports. A figure too large for its field is written as full.
 */
final class SteeringFormat {
  private static final int PANEL = 0x0f;
  private static final int LISTENS = 0x10;
  private static final int AFTER_PAUSE = 0x20;
  private static final int CONGESTIONS_SHIFT = 6;

  private SteeringFormat() {}

  static void write(Stamp stamp, ByteBuffer out) {
    Fields.putMicros(Math.min(stamp.heldMicros(), Fields.MAX_MICROS), out);
    int flags =
        stamp.panelBits()
            | (stamp.listens() ? LISTENS : 0)
            | (stamp.afterPause() ? AFTER_PAUSE : 0)
            | stamp.congestions() << CONGESTIONS_SHIFT;
    out.put((byte) stamp.batch()).put((byte) flags);
  }

  /** Reads the stamp that ends at an offset, and leaves the buffer's position alone. */
  static Stamp stamp(ByteBuffer message, int end) throws Rejection {
    require(end - Stamp.BYTES >= message.position());
    ByteBuffer in = message.slice(end - Stamp.BYTES, Stamp.BYTES);
    int heldMicros = Fields.micros(in);
    int batch = unsigned(in);
    int flags = unsigned(in);
    return new Stamp(
        heldMicros,
        batch,
        (flags & AFTER_PAUSE) != 0,
        (flags & LISTENS) != 0,
        flags & PANEL,
        flags >> CONGESTIONS_SHIFT);
  }

  static void write(LinkReport report, ByteBuffer out) {
    out.put((byte) Layout.LINK_REPORT).put((byte) report.readings().size());
    for (LinkReport.Reading reading : report.readings()) {
      out.putInt(reading.receiver()).put((byte) reading.batch()).putInt(reading.delayMicros());
      Fields.putMicros(Math.min(reading.spanMicros(), Fields.MAX_MICROS), out);
      Fields.putCount(reading.bytes(), out);
      Fields.putCount(reading.datagrams(), out);
      Fields.putCount(reading.afterPause(), out);
    }
    // They follow all readings, where 0.2.0 skips them, and in whole milliseconds plus 1.
    if (report.readings().stream().anyMatch(reading -> reading.stallMicros() >= 0)) {
      report
          .readings()
          .forEach(
              reading ->
                  Fields.putCount(
                      reading.stallMicros() < 0 ? 0 : 1 + reading.stallMicros() / 1000, out));
    }
  }

  static LinkReport linkReport(int session, ByteBuffer in) throws Rejection {
    int count = unsigned(in);
    require(count <= LinkReport.MAX_READINGS);
    List<LinkReport.Reading> readings = new ArrayList<>();
    while (readings.size() < count) {
      readings.add(
          new LinkReport.Reading(
              in.getInt(),
              unsigned(in),
              in.getInt(),
              Fields.micros(in),
              Fields.count(in),
              Fields.count(in),
              Fields.count(in),
              LinkReport.Reading.NO_STALL_KNOWN));
    }
    for (int i = 0; i < count && in.hasRemaining(); i++) {
      int stall = Math.min(Fields.count(in), Fields.MAX_MICROS / 1000);
      if (stall > 0) {
        readings.set(i, readings.get(i).withStall((stall - 1) * 1000));
      }
    }
    return new LinkReport(session, readings);
  }
}
