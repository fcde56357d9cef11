package io.mendcast.protocol.wire;

import static io.mendcast.protocol.wire.Fields.require;
import static io.mendcast.protocol.wire.Fields.unsigned;

import io.mendcast.protocol.message.Cohort;
import io.mendcast.protocol.message.Hello;
import io.mendcast.protocol.message.Hello.Welcome;
import io.mendcast.protocol.message.Lack;
import io.mendcast.protocol.message.Reception;
import io.mendcast.protocol.message.Report;
import io.mendcast.protocol.message.Summary;
import io.mendcast.protocol.message.Tally;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;

/** Reads what {@link FeedbackWriter} writes, and refuses a summary whose counts do not agree. */
final class FeedbackReader {
  private FeedbackReader() {}

  static Report report(int session, ByteBuffer in) throws Rejection {
    Report report =
        new Report(
            session,
            in.getLong(),
            in.getChar(),
            in.getInt(),
            Fields.micros(in),
            Fields.share(in),
            reception(in),
            lack(in));
    require(report.share() > 0);
    int flags = in.hasRemaining() ? unsigned(in) : 0;
    return report.withFlags(
        (flags & Layout.ASKS_FOR_KEY_FRAMES) != 0, (flags & Layout.CONCEALS) != 0);
  }

  static Summary summary(int session, ByteBuffer in) throws Rejection {
    long speaker = in.getLong();
    int poll = in.getChar();
    int echoMicros = in.getInt();
    List<Cohort> cohorts = new ArrayList<>();
    long receivers = 0;
    for (int left = length(in, Cohort.KINDS); left > 0; left--) {
      Cohort cohort = new Cohort(Fields.count(in), reception(in));
      cohorts.add(cohort);
      receivers += cohort.receivers();
    }
    int lacking = Fields.count(in);
    require(receivers <= Summary.MAX_RECEIVERS && lacking <= receivers);
    int listsStart = in.position();
    List<Tally> tallies = new ArrayList<>();
    for (int left = length(in, Summary.MAX_TALLIES); left > 0; left--) {
      tallies.add(tally(in, lacking));
    }
    List<Summary.Entry> entries = new ArrayList<>();
    long sampled = 0;
    for (int left = unsigned(in); left > 0; left--) {
      Summary.Entry entry =
          new Summary.Entry(in.getLong(), Fields.count(in), reception(in), lack(in));
      entries.add(entry);
      sampled += entry.count();
      require(
          entry.count() > 0
              && sampled <= lacking
              && in.position() - listsStart <= Summary.MAX_LIST_BYTES + 2);
    }
    return new Summary(session, speaker, poll, echoMicros, cohorts, lacking, tallies, entries);
  }

  static Hello hello(ByteBuffer in) throws Rejection {
    int flags = unsigned(in);
    int token = unsigned(in);
    Hello hello =
        new Hello(
            in.getLong(),
            token,
            (flags & Layout.PROXY) != 0,
            (flags & Layout.LEAVING) != 0,
            (flags & Layout.STOPPING) != 0,
            (flags & Layout.PATH_NEWS) == 0 ? null : pathNews(in));
    require(!hello.fromProxy() || in.remaining() >= Layout.PATH_BYTES);
    return hello;
  }

  private static Hello.PathNews pathNews(ByteBuffer in) {
    int flags = unsigned(in);
    return new Hello.PathNews(
        (flags & Layout.MEASURED) != 0, Fields.share(in), (flags & Layout.ANOTHER_DEAD) != 0);
  }

  static Welcome welcome(ByteBuffer in) throws Rejection {
    int flags = unsigned(in);
    int token = unsigned(in);
    List<Integer> path = new ArrayList<>();
    for (int left = length(in, Welcome.MAX_DEPTH); left > 0; left--) {
      path.add(in.getInt());
    }
    return new Welcome(token, (flags & Layout.CONNECTED) != 0, (flags & Layout.PROXY) != 0, path);
  }

  private static Tally tally(ByteBuffer in, int lacking) throws Rejection {
    int codeword = in.getChar();
    int[] counts = new int[length(in, Tally.MAX_DEFICIT)];
    long total = 0;
    for (int i = 0; i < counts.length; i++) {
      counts[i] = Fields.count(in);
      total += counts[i];
    }
    require(total <= lacking);
    return new Tally(codeword, counts);
  }

  static Reception reception(ByteBuffer in) {
    double loss = Fields.share(in);
    double burst = unsigned(in) / Layout.BURST_UNITS;
    return new Reception(burst > 0, loss, Math.max(1, burst), Fields.share(in));
  }

  static Lack lack(ByteBuffer in) throws Rejection {
    int flags = unsigned(in);
    int first = in.getInt();
    byte[] losses = Fields.bytes(in, in.getChar(), Lack.MAX_SPAN / Byte.SIZE);
    BitSet lost = (flags & Layout.GAPS) == 0 ? BitSet.valueOf(losses) : fromGaps(losses);
    List<Lack.Held> held = new ArrayList<>();
    for (int left = length(in, Lack.MAX_HELD); left > 0; left--) {
      Lack.Held next = new Lack.Held(in.getChar(), unsigned(in), unsigned(in));
      for (Lack.Held earlier : held) {
        require(earlier.codeword() != next.codeword());
      }
      require(next.deficit() > 0);
      held.add(next);
    }
    return new Lack((flags & Layout.OPEN) != 0, first, lost, held);
  }

  private static BitSet fromGaps(byte[] gaps) throws Rejection {
    BitSet lost = new BitSet();
    int next = 0;
    for (byte each : gaps) {
      int gap = Byte.toUnsignedInt(each);
      next += gap;
      require(next < Lack.MAX_SPAN);
      if (gap < Layout.LONG_GAP) {
        lost.set(next++);
      }
    }
    return lost;
  }

  private static int length(ByteBuffer in, int max) throws Rejection {
    int length = unsigned(in);
    require(length <= max);
    return length;
  }
}
