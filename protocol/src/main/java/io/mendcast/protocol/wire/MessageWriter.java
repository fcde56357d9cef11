package io.mendcast.protocol.wire;

import io.mendcast.protocol.message.Beacon;
import io.mendcast.protocol.message.Beacon.Probe;
import io.mendcast.protocol.message.Beacon.Stamp;
import io.mendcast.protocol.message.Downstream;
import io.mendcast.protocol.message.Downstream.Parity;
import io.mendcast.protocol.message.Downstream.Source;
import io.mendcast.protocol.message.Downstream.Survey;
import io.mendcast.protocol.message.Fallback;
import io.mendcast.protocol.message.Hello;
import io.mendcast.protocol.message.Hello.Welcome;
import io.mendcast.protocol.message.KeyFrameRequest;
import io.mendcast.protocol.message.LinkReport;
import io.mendcast.protocol.message.Message;
import io.mendcast.protocol.message.Poll;
import io.mendcast.protocol.message.Presence;
import io.mendcast.protocol.message.Report;
import io.mendcast.protocol.message.Subset;
import io.mendcast.protocol.message.Summary;
import io.mendcast.protocol.message.TopUp;
import java.nio.ByteBuffer;
import java.util.BitSet;

/**
 * Writes the part of a datagram inside the envelope, as docs/reference/wire-format.md lays it out.
 */
final class MessageWriter {
  /** More than any datagram that an engine makes. */
  static final int MAX_BYTES = 2048;

  /** Type and beacon, the poll, then codeword, row, first packet and three lengths. */
  static final int PARITY_OVERHEAD_BYTES = 12 + Wire.POLL_BYTES + 9;

  private MessageWriter() {}

  static void write(Message message, ByteBuffer out) {
    if (message instanceof Downstream downstream) {
      downstream(downstream, out);
    } else if (message instanceof Probe probe) {
      beacon(Layout.HEARTBEAT, Layout.PROBE, probe.beacon(), out);
      stamp(probe.beacon(), out);
    } else if (message instanceof Report report) {
      FeedbackWriter.report(report, out);
    } else if (message instanceof Summary summary) {
      FeedbackWriter.summary(summary, out);
    } else if (message instanceof Hello hello) {
      FeedbackWriter.hello(hello, out);
    } else if (message instanceof KeyFrameRequest request) {
      out.put((byte) Layout.KEY_FRAME_REQUEST).putInt(request.from());
    } else if (message instanceof LinkReport report) {
      SteeringFormat.write(report, out);
    } else if (message instanceof TopUp topUp) {
      TopUpFormat.write(topUp, out);
    } else if (message instanceof Fallback fallback) {
      FallbackFormat.write(fallback, out);
    } else if (message instanceof Presence presence) {
      PresenceFormat.write(presence, out);
    } else {
      FeedbackWriter.welcome((Welcome) message, out);
    }
  }

  private static void downstream(Downstream message, ByteBuffer out) {
    Beacon beacon = message.beacon();
    if (message instanceof Source source) {
      beacon(Layout.SOURCE, beacon, out);
      payload(source.payload(), beacon, out);
    } else if (message instanceof Parity parity) {
      beacon(Layout.PARITY, beacon, out);
      out.putChar((char) parity.codeword()).put((byte) parity.row());
      subset(parity.subset(), beacon.nextSequence(), out);
      payload(parity.bytes(), beacon, out);
    } else if (message instanceof Survey survey) {
      beacon(Layout.SURVEY, beacon, out);
      out.putChar((char) survey.firstCodeword()).put((byte) survey.subsets().size());
      survey.subsets().forEach(subset -> subset(subset, beacon.nextSequence(), out));
    } else {
      beacon(Layout.HEARTBEAT, beacon, out);
    }
    stamp(beacon, out);
  }

  private static void stamp(Beacon beacon, ByteBuffer out) {
    Stamp stamp = beacon.stamp();
    if (stamp != null) {
      SteeringFormat.write(stamp, out);
    }
  }

  /** A compact payload has no length, since it runs to the end of the message. */
  private static void payload(byte[] bytes, Beacon beacon, ByteBuffer out) {
    if (!beacon.compact()) {
      out.putChar((char) bytes.length);
    }
    out.put(bytes);
  }

  private static void beacon(int type, Beacon beacon, ByteBuffer out) {
    beacon(beacon.compact() ? Layout.COMPACT + type : type, 0, beacon, out);
  }

  private static void beacon(int type, int moreFlags, Beacon beacon, ByteBuffer out) {
    Poll poll = beacon.poll();
    int flags =
        moreFlags
            | (beacon.young() ? Layout.YOUNG : 0)
            | (beacon.ended() ? Layout.ENDED : 0)
            | (beacon.stamp() != null ? Layout.STAMPED : 0)
            | (beacon.topUps() ? Layout.TOP_UPS : 0)
            | (poll != null ? Layout.POLLED : 0)
            | (poll != null && poll.thinning().rollCall() ? Layout.ROLL_CALL : 0);
    out.put((byte) type).put((byte) flags);
    out.putInt(beacon.sentMicros()).putInt(beacon.nextSequence());
    out.putChar((char) beacon.latencyMillis());
    if (poll != null) {
      poll(poll, beacon.nextSequence(), out);
    }
  }

  private static void poll(Poll poll, int nextSequence, ByteBuffer out) {
    Poll.Thinning thinning = poll.thinning();
    int listBytes =
        poll.expected().isEmpty() ? 0 : 1 + poll.expected().size() * Layout.EXPECTED_BYTES;
    boolean thinned = thinning.lacking() < 1 || thinning.news() < 1 || listBytes > 0;
    out.put((byte) (thinned ? Layout.THINNED_POLL_BYTES + listBytes : Layout.POLL_BYTES));
    out.putChar((char) poll.id()).putChar((char) (nextSequence - poll.end()));
    out.putChar((char) poll.count()).putChar((char) poll.open());
    Fields.putMicros(poll.spreadMicros(), out);
    if (thinned) {
      Fields.putShare(thinning.lacking(), out);
      Fields.putShare(thinning.news(), out);
      Fields.putShare(thinning.worstLoss(), out);
    }
    if (listBytes > 0) {
      out.put((byte) poll.expected().size());
      poll.expected()
          .forEach(each -> out.putChar((char) each.receiver()).put((byte) each.losses()));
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
}
