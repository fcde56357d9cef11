package io.mendcast.protocol.wire;

import static io.mendcast.protocol.wire.Fields.require;
import static io.mendcast.protocol.wire.Fields.unsigned;

import io.mendcast.protocol.message.Beacon;
import io.mendcast.protocol.message.Beacon.Probe;
import io.mendcast.protocol.message.Beacon.Stamp;
import io.mendcast.protocol.message.Downstream.Heartbeat;
import io.mendcast.protocol.message.Downstream.Parity;
import io.mendcast.protocol.message.Downstream.Source;
import io.mendcast.protocol.message.Downstream.Survey;
import io.mendcast.protocol.message.Fallback;
import io.mendcast.protocol.message.KeyFrameRequest;
import io.mendcast.protocol.message.Message;
import io.mendcast.protocol.message.Poll;
import io.mendcast.protocol.message.Subset;
import io.mendcast.protocol.message.Summary;
import io.mendcast.protocol.wire.Rejection.Reason;
import java.nio.BufferUnderflowException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;

/** Reads what {@link MessageWriter} writes, checks each field's range, and skips trailing bytes. */
final class MessageReader {
  /** No payload or parity row is longer, which bounds what one buffered packet can take. */
  static final int MAX_PAYLOAD_BYTES = 1400;

  private static final int MAX_COLUMNS = 255;

  private MessageReader() {}

  static Message read(int session, ByteBuffer in) throws Rejection {
    try {
      int type = unsigned(in);
      return switch (type) {
        case Layout.SOURCE, Layout.PARITY, Layout.HEARTBEAT, Layout.SURVEY ->
            toGroup(type, false, session, in);
        case Layout.COMPACT + Layout.SOURCE,
            Layout.COMPACT + Layout.PARITY,
            Layout.COMPACT + Layout.HEARTBEAT,
            Layout.COMPACT + Layout.SURVEY ->
            toGroup(type - Layout.COMPACT, true, session, in);
        case Layout.REPORT -> FeedbackReader.report(session, in);
        case Layout.SUMMARY -> FeedbackReader.summary(session, in);
        case Layout.HELLO -> FeedbackReader.hello(in);
        case Layout.WELCOME -> FeedbackReader.welcome(in);
        case Layout.KEY_FRAME_REQUEST -> new KeyFrameRequest(session, in.getInt());
        case Layout.LINK_REPORT -> SteeringFormat.linkReport(session, in);
        case Layout.REQUEST -> TopUpFormat.request(session, in);
        case Layout.OFFER -> TopUpFormat.offer(in);
        case Layout.RESEND -> TopUpFormat.resend(in);
        case Layout.START_REQUEST -> TopUpFormat.startRequest(session, in);
        case Layout.START_OFFER -> TopUpFormat.startOffer(in);
        case Layout.SUBSCRIBE -> FallbackFormat.subscribe(in);
        case Layout.GRANT -> FallbackFormat.grant(in);
        case Layout.PAUSE -> new Fallback.Pause();
        case Layout.TRIAL -> FallbackFormat.trial(in);
        case Layout.INVITE -> PresenceFormat.invite(in);
        case Layout.CHECK_IN -> PresenceFormat.checkIn(in);
        case Layout.RELAY -> PresenceFormat.relay(in);
        default -> throw new Rejection(Reason.UNKNOWN_TYPE);
      };
    } catch (BufferUnderflowException cut) {
      throw new Rejection(Reason.DAMAGED);
    }
  }

  private static Message toGroup(int type, boolean compact, int session, ByteBuffer in)
      throws Rejection {
    int flags = unsigned(in);
    Beacon beacon = beacon(session, flags, compact, in);
    Message message =
        switch (type) {
          case Layout.SOURCE -> new Source(beacon, payload(flags, compact, in));
          case Layout.PARITY -> parity(beacon, flags, in);
          case Layout.SURVEY -> survey(beacon, in);
          default -> (flags & Layout.PROBE) == 0 ? new Heartbeat(beacon) : new Probe(beacon);
        };
    if (beacon.stamp() != null) {
      require(in.position() <= stampEnd(flags, in) - Stamp.BYTES);
      in.position(stampEnd(flags, in));
    }
    return message;
  }

  /** A stamp is the last thing before the group tag, or before the end. */
  private static int stampEnd(int flags, ByteBuffer in) {
    return in.limit() - ((flags & Layout.BOUND) == 0 ? 0 : GroupTag.BYTES);
  }

  private static Beacon beacon(int session, int flags, boolean compact, ByteBuffer in)
      throws Rejection {
    int sentMicros = in.getInt();
    int next = in.getInt();
    int latencyMillis = in.getChar();
    require(latencyMillis > 0 && latencyMillis <= Beacon.MAX_LATENCY_MILLIS);
    Poll poll =
        (flags & Layout.POLLED) == 0 ? null : poll(next, (flags & Layout.ROLL_CALL) != 0, in);
    boolean young = (flags & Layout.YOUNG) != 0;
    boolean ended = (flags & Layout.ENDED) != 0;
    boolean topUps = (flags & Layout.TOP_UPS) != 0;
    Stamp stamp =
        (flags & Layout.STAMPED) == 0 ? null : SteeringFormat.stamp(in, stampEnd(flags, in));
    return new Beacon(
        session, sentMicros, next, latencyMillis, young, ended, poll, compact, topUps, stamp);
  }

  private static Poll poll(int nextSequence, boolean rollCall, ByteBuffer in) throws Rejection {
    int length = unsigned(in);
    require(length >= Layout.POLL_BYTES && length <= in.remaining());
    int after = in.position() + length;
    int id = in.getChar();
    int end = nextSequence - in.getChar();
    int count = in.getChar();
    int open = in.getChar();
    require(open <= count && count <= Poll.MAX_COUNT);
    int spreadMicros = Fields.micros(in);
    Poll.Thinning thinning =
        length < Layout.THINNED_POLL_BYTES
            ? new Poll.Thinning(1, 1, 1, rollCall)
            : new Poll.Thinning(Fields.share(in), Fields.share(in), Fields.share(in), rollCall);
    List<Poll.Expected> expected =
        length > Layout.THINNED_POLL_BYTES ? expected(after, in) : List.of();
    in.position(after);
    return new Poll(id, end, count, open, spreadMicros, thinning, expected);
  }

  /** Reads as many as fit before the poll's end, which is at {@code after}. */
  private static List<Poll.Expected> expected(int after, ByteBuffer in) {
    int count = Math.min(unsigned(in), Poll.MAX_EXPECTED);
    List<Poll.Expected> expected = new ArrayList<>();
    while (expected.size() < count && in.position() + Layout.EXPECTED_BYTES <= after) {
      expected.add(new Poll.Expected(in.getChar(), unsigned(in)));
    }
    return expected;
  }

  private static Parity parity(Beacon beacon, int flags, ByteBuffer in) throws Rejection {
    int codeword = in.getChar();
    int row = unsigned(in);
    Subset subset = subset(beacon.nextSequence(), in);
    return new Parity(beacon, codeword, row, subset, payload(flags, beacon.compact(), in));
  }

  private static Subset subset(int nextSequence, ByteBuffer in) throws Rejection {
    int age = in.getChar();
    byte[] bitmap = new byte[unsigned(in)];
    in.get(bitmap);
    BitSet members = BitSet.valueOf(bitmap);
    int inBitmap = members.cardinality();
    int[] sequences = new int[inBitmap + unsigned(in)];
    require(members.get(0) && members.length() <= age && sequences.length <= MAX_COLUMNS);
    int column = 0;
    for (int bit = 0; bit >= 0; bit = members.nextSetBit(bit + 1)) {
      sequences[column++] = nextSequence - age + bit;
    }
    while (column < sequences.length) {
      int appendedAge = in.getChar();
      require(appendedAge > 0);
      sequences[column++] = nextSequence - appendedAge;
    }
    return new Subset(sequences, inBitmap);
  }

  private static Survey survey(Beacon beacon, ByteBuffer in) throws Rejection {
    int firstCodeword = in.getChar();
    int count = unsigned(in);
    require(count <= Summary.MAX_TALLIES);
    List<Subset> subsets = new ArrayList<>();
    while (subsets.size() < count) {
      subsets.add(subset(beacon.nextSequence(), in));
    }
    return new Survey(beacon, firstCodeword, subsets);
  }

  /** A compact payload has no length, and runs up to the stamp, the group tag or the end. */
  private static byte[] payload(int flags, boolean compact, ByteBuffer in) throws Rejection {
    int end = stampEnd(flags, in) - ((flags & Layout.STAMPED) == 0 ? 0 : Stamp.BYTES);
    int length = compact ? end - in.position() : in.getChar();
    require(length >= 0);
    return Fields.bytes(in, length, MAX_PAYLOAD_BYTES);
  }
}
