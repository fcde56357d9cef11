package io.mendcast.protocol;

import io.mendcast.protocol.Downstream.Heartbeat;
import io.mendcast.protocol.Downstream.Parity;
import io.mendcast.protocol.Downstream.Source;
import io.mendcast.protocol.Rejection.Reason;
import java.nio.BufferUnderflowException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;

/** Reads what {@link MessageWriter} writes, checks each field's range, and skips trailing bytes. */
final class MessageReader {
  /** No payload or parity row is longer, which bounds what one buffered packet can take. */
  private static final int MAX_PAYLOAD_BYTES = 1400;

  private static final int MAX_COLUMNS = 255;

  private MessageReader() {}

  static Message read(int session, ByteBuffer in) throws Rejection {
    try {
      return switch (unsigned(in)) {
        case Layout.SOURCE -> new Source(beacon(session, in), bytes(in, MAX_PAYLOAD_BYTES));
        case Layout.PARITY -> parity(beacon(session, in), in);
        case Layout.HEARTBEAT -> new Heartbeat(beacon(session, in));
        case Layout.REPORT -> report(session, in);
        default -> throw new Rejection(Reason.UNKNOWN_TYPE);
      };
    } catch (BufferUnderflowException cut) {
      throw new Rejection(Reason.DAMAGED);
    }
  }

  private static Beacon beacon(int session, ByteBuffer in) throws Rejection {
    int flags = unsigned(in);
    int sentMicros = in.getInt();
    int next = in.getInt();
    int latencyMillis = in.getChar();
    require(latencyMillis > 0 && latencyMillis <= Beacon.MAX_LATENCY_MILLIS);
    Poll poll = (flags & Layout.POLLED) == 0 ? null : poll(next, in);
    boolean young = (flags & Layout.YOUNG) != 0;
    boolean ended = (flags & Layout.ENDED) != 0;
    return new Beacon(session, sentMicros, next, latencyMillis, young, ended, poll);
  }

  private static Poll poll(int nextSequence, ByteBuffer in) throws Rejection {
    int length = unsigned(in);
    require(length >= Layout.POLL_BYTES && length <= in.remaining());
    int after = in.position() + length;
    int id = in.getChar();
    int end = nextSequence - in.getChar();
    int count = in.getChar();
    int open = in.getChar();
    require(open <= count && count <= Poll.MAX_COUNT);
    Poll poll = new Poll(id, end, count, open, in.getChar() * Layout.SPREAD_UNIT_MICROS);
    in.position(after);
    return poll;
  }

  private static Parity parity(Beacon beacon, ByteBuffer in) throws Rejection {
    int codeword = in.getChar();
    int row = unsigned(in);
    Subset subset = subset(beacon.nextSequence(), in);
    return new Parity(beacon, codeword, row, subset, bytes(in, MAX_PAYLOAD_BYTES));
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

  private static Report report(int session, ByteBuffer in) throws Rejection {
    long receiver = in.getLong();
    int poll = in.getChar();
    int echoMicros = in.getInt();
    Reception reception = reception(in);
    int first = in.getInt();
    BitSet lost = BitSet.valueOf(bytes(in, Poll.MAX_COUNT / Byte.SIZE));
    int codewords = unsigned(in);
    require(codewords <= Report.MAX_HELD);
    List<Report.Held> held = new ArrayList<>(codewords);
    for (int i = 0; i < codewords; i++) {
      held.add(new Report.Held(in.getChar(), unsigned(in)));
    }
    return new Report(session, receiver, poll, echoMicros, reception, first, lost, held);
  }

  private static Reception reception(ByteBuffer in) {
    double loss = in.getChar() / Layout.SHARE_UNITS;
    double burst = unsigned(in) / Layout.BURST_UNITS;
    double residual = in.getChar() / Layout.SHARE_UNITS;
    return new Reception(burst > 0, loss, Math.max(1, burst), residual);
  }

  private static byte[] bytes(ByteBuffer in, int max) throws Rejection {
    int length = in.getChar();
    require(length <= max);
    byte[] bytes = new byte[length];
    in.get(bytes);
    return bytes;
  }

  private static int unsigned(ByteBuffer in) {
    return Byte.toUnsignedInt(in.get());
  }

  private static void require(boolean sound) throws Rejection {
    if (!sound) {
      throw new Rejection(Reason.DAMAGED);
    }
  }
}
