package io.mendcast.protocol.wire;

import io.mendcast.protocol.message.Cohort;
import io.mendcast.protocol.message.Feedback;
import io.mendcast.protocol.message.Hello;
import io.mendcast.protocol.message.Hello.Welcome;
import io.mendcast.protocol.message.Lack;
import io.mendcast.protocol.message.Reception;
import io.mendcast.protocol.message.Report;
import io.mendcast.protocol.message.Summary;
import io.mendcast.protocol.message.Tally;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.BitSet;

/** Writes the unicast messages: between receivers, proxies and the sender. */
public final class FeedbackWriter {
  private static final int RECEPTION_BYTES = 5;

  private FeedbackWriter() {}

  static void report(Report report, ByteBuffer out) {
    head(Layout.REPORT, report, out);
    Fields.putMicros(report.gatherMicros(), out);
    Fields.putShare(report.share(), out);
    reception(report.reception(), out);
    lack(report.lack(), out);
    int flags =
        (report.asksForKeyFrames() ? Layout.ASKS_FOR_KEY_FRAMES : 0)
            | (report.conceals() ? Layout.CONCEALS : 0);
    if (flags != 0) {
      out.put((byte) flags);
    }
  }

  static void summary(Summary summary, ByteBuffer out) {
    head(Layout.SUMMARY, summary, out);
    out.put((byte) summary.cohorts().size());
    for (Cohort cohort : summary.cohorts()) {
      Fields.putCount(cohort.receivers(), out);
      reception(cohort.mean(), out);
    }
    Fields.putCount(summary.lacking(), out);
    out.put((byte) summary.tallies().size());
    for (Tally tally : summary.tallies()) {
      out.putChar((char) tally.codeword()).put((byte) tally.counts().length);
      Arrays.stream(tally.counts()).forEach(count -> Fields.putCount(count, out));
    }
    out.put((byte) summary.entries().size());
    for (Summary.Entry entry : summary.entries()) {
      out.putLong(entry.receiver());
      Fields.putCount(entry.count(), out);
      reception(entry.reception(), out);
      lack(entry.lack(), out);
    }
  }

  static void hello(Hello hello, ByteBuffer out) {
    int flags =
        (hello.fromProxy() ? Layout.PROXY : 0)
            | (hello.leaving() ? Layout.LEAVING : 0)
            | (hello.stopping() ? Layout.STOPPING : 0)
            | (hello.news() != null ? Layout.PATH_NEWS : 0);
    out.put((byte) Layout.HELLO)
        .put((byte) flags)
        .put((byte) hello.token())
        .putLong(hello.speaker());
    Hello.PathNews news = hello.news();
    if (news != null) {
      out.put(
          (byte)
              ((news.measured() ? Layout.MEASURED : 0)
                  | (news.anotherIsDead() ? Layout.ANOTHER_DEAD : 0)));
      Fields.putShare(news.loss(), out);
    }
    out.put(new byte[hello.fromProxy() ? Layout.PATH_BYTES : 0]);
  }

  static void welcome(Welcome welcome, ByteBuffer out) {
    int flags = (welcome.proxy() ? Layout.PROXY : 0) | (welcome.connected() ? Layout.CONNECTED : 0);
    out.put((byte) Layout.WELCOME).put((byte) flags).put((byte) welcome.token());
    out.put((byte) welcome.path().size());
    welcome.path().forEach(out::putInt);
  }

  /** Returns the length of a tally on the wire. */
  public static int bytes(Tally tally) {
    return 3 + Arrays.stream(tally.counts()).map(Fields::countBytes).sum();
  }

  /** Returns the length of an entry on the wire. */
  public static int bytes(Summary.Entry entry) {
    Lack lack = entry.lack();
    int losses = Math.min(gapBytes(lack.lost()), bitmapBytes(lack.lost()));
    return Long.BYTES
        + Fields.countBytes(entry.count())
        + RECEPTION_BYTES
        + 8
        + losses
        + 4 * lack.held().size();
  }

  private static void head(int type, Feedback feedback, ByteBuffer out) {
    out.put((byte) type).putLong(feedback.speaker());
    out.putChar((char) feedback.poll()).putInt(feedback.echoMicros());
  }

  static void reception(Reception reception, ByteBuffer out) {
    long burst = Math.min(0xff, Math.round(reception.burst() * Layout.BURST_UNITS));
    Fields.putShare(reception.loss(), out);
    out.put(reception.measured() ? (byte) burst : 0);
    Fields.putShare(reception.residual(), out);
  }

  /** Losses go as a bitmap, or where that is longer, as the gaps between them. */
  static void lack(Lack lack, ByteBuffer out) {
    BitSet lost = lack.lost();
    int gapBytes = gapBytes(lost);
    boolean gaps = gapBytes < bitmapBytes(lost);
    out.put((byte) ((lack.open() ? Layout.OPEN : 0) | (gaps ? Layout.GAPS : 0)))
        .putInt(lack.first());
    if (gaps) {
      out.putChar((char) gapBytes);
      for (int next = 0, bit = lost.nextSetBit(0);
          bit >= 0;
          next = bit + 1, bit = lost.nextSetBit(next)) {
        for (; bit - next >= Layout.LONG_GAP; next += Layout.LONG_GAP) {
          out.put((byte) Layout.LONG_GAP);
        }
        out.put((byte) (bit - next));
      }
    } else {
      out.putChar((char) bitmapBytes(lost)).put(lost.toByteArray());
    }
    out.put((byte) lack.held().size());
    for (Lack.Held held : lack.held()) {
      out.putChar((char) held.codeword()).put((byte) held.rows()).put((byte) held.deficit());
    }
  }

  private static int bitmapBytes(BitSet lost) {
    return (lost.length() + Byte.SIZE - 1) / Byte.SIZE;
  }

  private static int gapBytes(BitSet lost) {
    int bytes = 0;
    for (int next = 0, bit = lost.nextSetBit(0);
        bit >= 0;
        next = bit + 1, bit = lost.nextSetBit(next)) {
      bytes += (bit - next) / Layout.LONG_GAP + 1;
    }
    return bytes;
  }
}
