package io.mendcast.codec;

import static io.mendcast.codec.ts.TsFramer.PACKET_BYTES;

import io.mendcast.codec.frames.FrameAnnouncer;
import io.mendcast.codec.frames.FrameAssembler;
import io.mendcast.codec.frames.UnitScanner;
import io.mendcast.codec.frames.VideoParser;
import io.mendcast.codec.h264.H264Parser;
import io.mendcast.codec.hevc.HevcParser;
import io.mendcast.codec.mpeg2.Mpeg2Parser;
import io.mendcast.codec.ts.Content;
import io.mendcast.codec.ts.PesHeader;
import io.mendcast.codec.ts.Program;
import io.mendcast.codec.ts.StreamTypes;
import io.mendcast.codec.ts.TsPacket;
import java.util.Arrays;

/** Unwraps the TS packets of one video PID, and feeds the bytes inside PES to the scanner. */
final class VideoStream {
  private enum State {
    HEADER,
    PAYLOAD,
    UNREADABLE
  }

  private final FrameAnnouncer announcer;
  private final FrameAssembler frames;
  private final UnitScanner scanner;
  private final byte[] header = new byte[PesHeader.MAX_BYTES];
  private final byte[] previous = new byte[PACKET_BYTES];
  private int headerBytes;
  private long headerPacket;

  /** A stream joined in the middle of a PES packet may still have whole frames in it. */
  private State state = State.PAYLOAD;

  VideoStream(Program.Stream stream, FrameAnnouncer announcer) {
    this.announcer = announcer;
    frames = new FrameAssembler(stream.pid(), announcer);
    VideoParser parser =
        switch (stream.codec()) {
          case StreamTypes.H264 -> new H264Parser(frames);
          case StreamTypes.HEVC -> new HevcParser(frames);
          default -> new Mpeg2Parser(frames);
        };
    scanner = new UnitScanner(parser, frames);
  }

  /** Takes a packet that has a payload. */
  Content accept(byte[] bytes, int offset, long packet) {
    int from = TsPacket.payloadStart(bytes, offset);
    int to = offset + PACKET_BYTES;
    int step = (TsPacket.continuity(bytes, offset) - TsPacket.continuity(previous, 0)) & 0x0F;
    if (step == 0 && Arrays.equals(bytes, from, to, previous, from - offset, PACKET_BYTES)) {
      return Content.OTHER; // A duplicate, which 2.4.3.3 allows.
    }
    System.arraycopy(bytes, offset, previous, 0, PACKET_BYTES);
    if (step != 1) {
      scanner.interrupt();
    }
    if (TsPacket.startsUnit(bytes, offset)) {
      state = State.HEADER;
      headerBytes = 0;
      headerPacket = packet;
    }
    while (state == State.HEADER && from < to) {
      readHeader(bytes[from++]);
    }
    if (state == State.UNREADABLE) {
      return Content.UNKNOWN;
    }
    if (from < to && scanner.scan(bytes, from, to, packet)) {
      return Content.PARAMETER_SETS;
    }
    return state == State.HEADER || frames.hasBegun() ? Content.VIDEO : Content.UNKNOWN;
  }

  void finish() {
    scanner.interrupt();
    frames.finish();
  }

  private void readHeader(byte next) {
    header[headerBytes++] = next;
    if (headerBytes < PesHeader.FIXED_BYTES) {
      return;
    }
    if (!PesHeader.isValid(header, 0, headerBytes)) {
      giveUp("the stream has video with damaged PES headers");
    } else if (PesHeader.isScrambled(header, 0)) {
      giveUp("the stream has scrambled content");
    } else if (headerBytes == PesHeader.length(header, 0)) {
      state = State.PAYLOAD;
      scanner.startPes(headerPacket, PesHeader.pts(header, 0, headerBytes));
    }
  }

  private void giveUp(String cause) {
    state = State.UNREADABLE;
    scanner.interrupt();
    announcer.unweighted(cause);
  }
}
