package io.mendcast.input.udp;

import io.mendcast.protocol.wire.Rejection;
import io.mendcast.protocol.wire.Wire;
import java.util.Set;

/** What datagrams that are of no use seem to be, and what to do about each. */
enum OtherContent {
  RTP_H264("H.264 in RTP", OtherContent.USE_SDP),
  RTP_HEVC("HEVC in RTP", OtherContent.USE_SDP),
  RTP_VIDEO("video in RTP", OtherContent.USE_SDP),
  RTP_AUDIO("audio in RTP", OtherContent.USE_SDP),
  RTP_OTHER("audio or video in RTP", OtherContent.USE_SDP),
  RTP_PARITY("SMPTE 2022-1 parity", "give the stream's port, which is 2 or 4 lower"),
  RTCP("RTCP", "check that the encoder runs, and give the stream's port, often 1 lower"),
  RAW_VIDEO("raw H.264, HEVC or MPEG-2 video", OtherContent.SEND_TS),
  PROGRAM_STREAM("an MPEG program stream", OtherContent.SEND_TS),
  SRT("an SRT handshake", "listen with --input 'srt://:PORT?mode=listener'"),
  MENDCAST("Mendcast's own format", "play that with mendcast receive, or name another address"),
  SHUT_OUT("a host that its URL shuts out", "check the URL's source, sources and block"),
  UNKNOWN("data of an unknown kind", OtherContent.SEND_TS);

  private static final String USE_SDP =
      "give its .sdp file as --input, or have the encoder send MPEG-TS (ffmpeg: -f rtp_mpegts)";
  private static final String SEND_TS = "have its source send MPEG-TS (ffmpeg: -f mpegts)";

  /** RFC 3551, section 6, gives the fixed payload types: audio up to here, and then video. */
  private static final int LAST_AUDIO_TYPE = 23;

  private static final int LAST_VIDEO_TYPE = 34;

  /** Slices, SEI and parameter sets. */
  private static final Set<Integer> H264_UNITS = Set.of(1, 5, 6, 7, 8, 9);

  /** Common slices, parameter sets, SEI, and RFC 7798's aggregates and fragments. */
  private static final Set<Integer> HEVC_UNITS = Set.of(0, 1, 19, 20, 21, 32, 33, 34, 39, 48, 49);

  private static final int H264_AGGREGATE = 24;
  private static final int H264_FRAGMENT = 28;
  private static final int SRT_HANDSHAKE_BYTES = 64;

  private final String words;
  private final String advice;

  OtherContent(String words, String advice) {
    this.words = words;
    this.advice = advice;
  }

  /** Returns the line for the log and the status. */
  String describe(String from) {
    return this == SHUT_OUT
        ? "the input hears only %s, %s; %s".formatted(from, words, advice)
        : "the input is %s, not MPEG-TS; %s; it comes from %s".formatted(words, advice, from);
  }

  /**
   * Guesses from one datagram.
   *
   * @param known whether its source has been heard before, which shows that an RTP header is real
   */
  static OtherContent of(Payload payload, boolean known) {
    byte[] datagram = payload.bytes();
    if (datagram.length >= SRT_HANDSHAKE_BYTES && startsWith(datagram, 0x80, 0, 0, 0, 0, 0, 0, 0)) {
      return SRT;
    }
    RtpHeader rtp = payload.rtp();
    if (rtp != null) {
      return known ? ofRtp(payload, rtp.payloadType()) : UNKNOWN;
    }
    if (RtpHeader.isRtcp(datagram)) {
      return RTCP;
    }
    if (startsWith(datagram, 0x4D, 0x81)) {
      return MENDCAST;
    }
    if (startsWith(datagram, 0, 0, 1, 0xBA)) {
      return PROGRAM_STREAM;
    }
    return startsWith(datagram, 0, 0, 1) || startsWith(datagram, 0, 0, 0, 1) ? RAW_VIDEO : UNKNOWN;
  }

  /** Such datagrams have TS packets in them, and their parity would pass for damaged ones. */
  static boolean isMendcastInTheClear(byte[] datagram) {
    if (!startsWith(datagram, 0x4D, 0x01)) {
      return false;
    }
    try {
      Wire.plain().decode(datagram);
      return true;
    } catch (Rejection byChance) {
      return false;
    }
  }

  private static OtherContent ofRtp(Payload payload, int type) {
    if (type == RtpHeader.MPEG_TS) {
      return UNKNOWN;
    }
    if (type <= LAST_VIDEO_TYPE) {
      return type <= LAST_AUDIO_TYPE ? RTP_AUDIO : RTP_VIDEO;
    }
    if (TsDetector.isParity(payload)) {
      return RTP_PARITY;
    }
    int first = payload.at(0);
    if ((first & 0x81) == 0 && payload.at(1) == 1 && HEVC_UNITS.contains(first >> 1)) {
      return RTP_HEVC;
    }
    // RFC 6184, section 5: where the type of the first unit stands.
    int unit =
        switch (first & 0x9F) {
          case H264_FRAGMENT -> payload.at(1) & 0x3F;
          case H264_AGGREGATE -> payload.at(3) & 0x9F;
          default -> first & 0x9F;
        };
    return H264_UNITS.contains(unit) ? RTP_H264 : RTP_OTHER;
  }

  private static boolean startsWith(byte[] datagram, int... start) {
    for (int i = 0; i < start.length; i++) {
      if (i == datagram.length || (datagram[i] & 0xFF) != start[i]) {
        return false;
      }
    }
    return true;
  }
}
