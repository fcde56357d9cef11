package io.mendcast.codec.frames;

import io.mendcast.codec.frames.VideoParser.Role;

/** Finds the start codes in an elementary stream, and shows the head of each unit to a parser. */
public final class UnitScanner {
  /** Room for any slice header, and for a parameter set with every scaling list written out. */
  static final int MAX_HEAD_BYTES = 8192;

  /** Enough for nearly every slice header, so that the rest of the slice is never copied. */
  private static final int FIRST_TRY_BYTES = 48;

  private final VideoParser parser;
  private final FrameAssembler frames;
  private final byte[] head = new byte[MAX_HEAD_BYTES];
  private int headBytes;
  private int nextTryBytes;
  private boolean collecting;
  private Role role = Role.SKIPPED;
  private boolean sawParameterSet;

  /** Zeros at the end of the bytes so far, up to 2: the beginning of a start code, perhaps. */
  private int zeros;

  private long zerosPacket;
  private long previousPacket;

  /** Where the PES packet began, while it has had nothing but zeros; otherwise -1. */
  private long emptyPesPacket = -1;

  private long packetBeforePes;

  public UnitScanner(VideoParser parser, FrameAssembler frames) {
    this.parser = parser;
    this.frames = frames;
  }

  public void startPes(long packet, long pts) {
    emptyPesPacket = packet;
    packetBeforePes = previousPacket;
    frames.startPes(pts);
  }

  /** Ends the current unit, because bytes are missing or the stream is over. */
  public void interrupt() {
    endUnit();
    role = Role.SKIPPED;
    zeros = 0;
  }

  /** Scans the payload of a TS packet, and tells whether it has part of a parameter set. */
  public boolean scan(byte[] bytes, int from, int to, long packet) {
    sawParameterSet = false;
    int at = from;
    for (int one = findStartCode(bytes, at, to); one < to; one = findStartCode(bytes, at, to)) {
      int code = one - 2;
      consume(bytes, at, Math.max(at, code), packet);
      endUnit();
      if (emptyPesPacket >= 0) {
        frames.startUnit(code < from ? zerosPacket : emptyPesPacket, packetBeforePes);
      } else {
        frames.startUnit(code < from ? zerosPacket : packet, code > from ? packet : previousPacket);
      }
      emptyPesPacket = -1;
      collecting = true;
      headBytes = 0;
      zeros = 0;
      at = one + 1;
    }
    consume(bytes, at, to, packet);
    countZeros(bytes, at, to, packet);
    if (collecting && headBytes > 0 && isReadEarly()) {
      // Zeros at the end may turn out to be a start code, so they are not offered yet.
      collecting = !parser.read(head, Math.max(1, headBytes - zeros), false);
    }
    boolean atStartCode = collecting && headBytes == 0;
    if (emptyPesPacket < 0 && !atStartCode) {
      frames.reach(packet);
    }
    previousPacket = packet;
    return sawParameterSet;
  }

  /** Returns the index of the 1 that ends the next start code, or at least {@code to}. */
  private int findStartCode(byte[] bytes, int from, int to) {
    if (zeros == 2 && from < to && bytes[from] == 1) {
      return from;
    }
    if (zeros >= 1 && from + 1 < to && bytes[from] == 0 && bytes[from + 1] == 1) {
      return from + 1;
    }
    int at = from + 2;
    while (at < to) {
      byte value = bytes[at];
      if (value == 0) {
        at++;
      } else if (value == 1 && bytes[at - 1] == 0 && bytes[at - 2] == 0) {
        return at;
      } else {
        at += 3; // A byte that is not zero rules out the next two as the end of a start code.
      }
    }
    return at;
  }

  private void countZeros(byte[] bytes, int from, int to, long packet) {
    int count = 0;
    while (count < 2 && to - count > from && bytes[to - count - 1] == 0) {
      count++;
    }
    if (count == 1 && to - from == 1 && zeros > 0) {
      zerosPacket = previousPacket;
      zeros = 2;
    } else {
      zerosPacket = packet;
      zeros = count;
    }
  }

  private void consume(byte[] bytes, int from, int to, long packet) {
    for (int at = from; emptyPesPacket >= 0 && at < to; at++) {
      if (bytes[at] != 0) {
        emptyPesPacket = -1;
      }
    }
    if (from == to) {
      return;
    }
    if (collecting && headBytes == 0) {
      role = parser.role(bytes[from] & 0xFF);
      frames.classifyUnit(role);
      collecting = role != Role.DELIMITER && role != Role.SKIPPED;
      nextTryBytes = isReadEarly() ? FIRST_TRY_BYTES : MAX_HEAD_BYTES;
    }
    if (emptyPesPacket < 0) {
      sawParameterSet |= role == Role.PARAMETER_SET;
      frames.touch(packet);
    }
    for (int at = from; collecting && at < to; ) {
      int count = Math.min(to - at, nextTryBytes - headBytes);
      System.arraycopy(bytes, at, head, headBytes, count);
      headBytes += count;
      at += count;
      if (headBytes == nextTryBytes) {
        collecting = !parser.read(head, headBytes, headBytes == MAX_HEAD_BYTES);
        nextTryBytes = MAX_HEAD_BYTES;
      }
    }
  }

  private boolean isReadEarly() {
    return role == Role.PICTURE || role == Role.ATTACHED;
  }

  private void endUnit() {
    if (collecting && headBytes > 0) {
      int length = headBytes;
      while (role == Role.PARAMETER_SET && length > 1 && head[length - 1] == 0) {
        length--;
      }
      parser.read(head, length, true);
    }
    collecting = false;
  }
}
