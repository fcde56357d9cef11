package io.mendcast.codec.ts;

import static io.mendcast.codec.ts.TsPacket.SYNC;

import java.util.Arrays;

/**
 * Cuts bytes into clean 188-byte TS packets. It detects 192- and 204-byte framing, and leaves out
 * junk and packets that were cut short.
 *
 * <p>In sync, a packet goes out as soon as its last byte is here; only the first of a PID, if
 * scrambled or flagged, waits for the next sync byte. Out of sync, a sync byte starts a packet only
 * on further evidence: more sync bytes at the right distance, or a header that continues a PID seen
 * before. So even a lone packet between two runs of junk is kept.
 */
public final class TsFramer {
  /** The length of a clean TS packet. */
  public static final int PACKET_BYTES = 188;

  /** Bytes between packets: none, the timestamp of M2TS, or the parity of DVB and ISDB. */
  private static final int[] SPACINGS = {0, 4, 16};

  private static final int HEADER_BYTES = 4;

  /** Each point of evidence is about 8 bits that junk would have to match by chance. */
  private static final int ENOUGH_EVIDENCE = 2;

  private enum Verdict {
    YES,
    NO,
    NEEDS_MORE
  }

  private final TsSink sink;
  private final byte[] buffer = new byte[16 * 1024];
  private final byte[] lastContinuity = new byte[TsPacket.PID_COUNT];
  private int position;
  private int limit;
  private boolean started;
  private boolean inSync;
  private boolean finishing;
  private int spacing;
  private long gapBytes;
  private long previousGapBytes;
  private long skippedBytes;

  public TsFramer(TsSink sink) {
    this.sink = sink;
    Arrays.fill(lastContinuity, (byte) -1);
  }

  /** Tells whether the first bytes of a file, best 64 KiB or more, are mostly TS packets. */
  public static boolean looksLikeTransportStream(byte[] bytes, int offset, int length) {
    int[] packets = {0};
    TsFramer framer =
        new TsFramer(
            (packet, at) -> {
              // adaptation_field_control is never 0, as it is in text or in a run of sync bytes.
              packets[0] += (packet[at + 3] & 0x30) == 0 ? 0 : 1;
            });
    framer.accept(bytes, offset, length);
    framer.finish();
    return packets[0] >= 32 || packets[0] * PACKET_BYTES > length / 2;
  }

  /** Takes the next bytes of the input, cut anywhere. */
  public void accept(byte[] bytes, int offset, int length) {
    for (int done = 0; done < length; ) {
      int count = Math.min(length - done, buffer.length - limit);
      System.arraycopy(bytes, offset + done, buffer, limit, count);
      limit += count;
      done += count;
      drain();
    }
  }

  /** Puts out what was held back and drops a cut last packet. Further input starts afresh. */
  public void finish() {
    finishing = true;
    drain();
    skippedBytes += Math.max(0, gapBytes + limit - spacing);
    gapBytes = 0;
    limit = 0;
    inSync = false;
    finishing = false;
  }

  /** Returns how many bytes were junk. The spacing of 192- and 204-byte packets is not counted. */
  public long skippedBytes() {
    return skippedBytes + Math.max(0, gapBytes - spacing);
  }

  private void drain() {
    boolean advanced = true;
    while (advanced && limit - position >= PACKET_BYTES) {
      advanced = inSync ? follow() : hunt();
    }
    System.arraycopy(buffer, position, buffer, 0, limit - position);
    limit -= position;
    position = 0;
  }

  private boolean follow() {
    int start = position + spacing;
    if (buffer[start] != SYNC || (finishing && start + PACKET_BYTES > limit)) {
      inSync = false;
      return true;
    }
    if (start + PACKET_BYTES > limit) {
      return false;
    }
    int next = start + PACKET_BYTES + spacing;
    if (isExpected(start) || (next < limit ? buffer[next] == SYNC : finishing)) {
      return take(start);
    }
    // Junk can begin with a sync byte, so a header that is no help needs the next packet's word.
    inSync = next >= limit;
    return !inSync;
  }

  /** Tells whether the PID is known, or the header is of the everyday kind that junk seldom is. */
  private boolean isExpected(int start) {
    int control = buffer[start + 3] & 0xF0;
    boolean fits = (buffer[start + 4] & 0xFF) < PACKET_BYTES - HEADER_BYTES;
    boolean flagged = (buffer[start + 1] & 0xA0) != 0; // transport error or priority
    return lastContinuity[TsPacket.pid(buffer, start)] >= 0
        || (!flagged && (control == 0x10 || ((control == 0x20 || control == 0x30) && fits)));
  }

  private boolean hunt() {
    Verdict verdict = startsPacket(position);
    if (verdict == Verdict.NO) {
      skip(1);
      return true;
    }
    if (verdict == Verdict.NEEDS_MORE) {
      return false;
    }
    learnSpacing();
    if (spacing == 4) {
      // The slow bytes of an M2TS timestamp can equal the sync byte for many packets on end.
      if (!finishing && limit - position < 3 * PACKET_BYTES) {
        return false;
      }
      skip(isRun(position + 4, 4) ? 4 : isRun(position + 3, 4) ? 3 : 0);
    }
    return take(position);
  }

  /** Puts out the packet at {@code start}, unless a likelier one begins inside it. */
  private boolean take(int start) {
    int next = start + PACKET_BYTES + spacing;
    if (next < limit && buffer[next] != SYNC) {
      for (int inner = start + 1; inner < start + PACKET_BYTES; inner++) {
        Verdict verdict = startsPacket(inner);
        if (verdict == Verdict.NEEDS_MORE) {
          return false;
        }
        if (verdict == Verdict.YES) {
          skip(inner - position);
          inSync = false;
          return true;
        }
      }
    }
    skip(start - position);
    skippedBytes = skippedBytes();
    previousGapBytes = gapBytes;
    gapBytes = 0;
    lastContinuity[TsPacket.pid(buffer, start)] = (byte) TsPacket.continuity(buffer, start);
    position = start + PACKET_BYTES;
    started = true;
    inSync = true;
    sink.accept(buffer, start);
    return true;
  }

  private void skip(int count) {
    position += count;
    gapBytes += count;
  }

  private void learnSpacing() {
    for (int candidate : SPACINGS) {
      if (isRun(position, candidate) || (gapBytes == candidate && previousGapBytes == candidate)) {
        spacing = candidate;
        return;
      }
    }
  }

  private boolean isRun(int start, int between) {
    int stride = PACKET_BYTES + between;
    return start + 2 * stride < limit
        && buffer[start] == SYNC
        && buffer[start + stride] == SYNC
        && buffer[start + 2 * stride] == SYNC;
  }

  private Verdict startsPacket(int start) {
    if (buffer[start] != SYNC) {
      return Verdict.NO;
    }
    if (start + PACKET_BYTES > limit) {
      return finishing ? Verdict.NO : Verdict.NEEDS_MORE;
    }
    Verdict verdict = Verdict.NO;
    for (int candidate : SPACINGS) {
      int evidence = started && startsPes(start) ? ENOUGH_EVIDENCE : headerEvidence(start);
      int next = start + PACKET_BYTES + candidate;
      while (evidence < ENOUGH_EVIDENCE && next + HEADER_BYTES < limit && buffer[next] == SYNC) {
        if (gapBytes + start - position > 0 && !isExpected(start) && isExpected(next)) {
          break; // A sync byte in junk that happens to lie one packet before a real one.
        }
        evidence += 1 + headerEvidence(next);
        next += PACKET_BYTES + candidate;
      }
      boolean endsWithInput = finishing && (next == limit || next - candidate == limit);
      if (evidence >= ENOUGH_EVIDENCE || (endsWithInput && (evidence > 0 || gapBytes == 0))) {
        return Verdict.YES;
      }
      if (!finishing && next + HEADER_BYTES >= limit) {
        verdict = Verdict.NEEDS_MORE;
      }
    }
    return verdict;
  }

  private boolean startsPes(int start) {
    return TsPacket.startsUnit(buffer, start)
        && PesHeader.isValid(buffer, TsPacket.payloadStart(buffer, start), start + PACKET_BYTES);
  }

  private int headerEvidence(int start) {
    int last = lastContinuity[TsPacket.pid(buffer, start)];
    if (last < 0 || (buffer[start + 3] & 0x30) == 0 || TsPacket.hasError(buffer, start)) {
      return 0;
    }
    return TsPacket.continuity(buffer, start) == ((last + 1) & 0x0F) ? 2 : 1;
  }
}
