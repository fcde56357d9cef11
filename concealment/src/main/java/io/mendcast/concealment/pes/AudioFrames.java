package io.mendcast.concealment.pes;

import io.mendcast.codec.ts.TsPacket;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;

/** Finds the frames of compressed audio by their sync words and lengths. */
final class AudioFrames {
  private static final int HEADER_BYTES = 6;

  /** kbit/s by bitrate_index (ISO/IEC 11172-3, 2.4.2.3, and 13818-3 for the low sample rates). */
  private static final int[][] MPEG_RATES = {
    {0, 32, 64, 96, 128, 160, 192, 224, 256, 288, 320, 352, 384, 416, 448, 0},
    {0, 32, 48, 56, 64, 80, 96, 112, 128, 160, 192, 224, 256, 320, 384, 0},
    {0, 32, 40, 48, 56, 64, 80, 96, 112, 128, 160, 192, 224, 256, 320, 0},
    {0, 32, 48, 56, 64, 80, 96, 112, 128, 144, 160, 176, 192, 224, 256, 0},
    {0, 8, 16, 24, 32, 40, 48, 56, 64, 80, 96, 112, 128, 144, 160, 0}
  };

  private static final int[] MPEG_SAMPLE_RATES = {44_100, 48_000, 32_000};

  /** kbit/s by half of frmsizecod (ATSC A/52, table 5.18). */
  private static final int[] AC3_RATES = {
    32, 40, 48, 56, 64, 80, 96, 112, 128, 160, 192, 224, 256, 320, 384, 448, 512, 576, 640
  };

  private final String codec;

  /** In a codec that it does not know, it finds no frames. */
  AudioFrames(String codec) {
    this.codec = codec;
  }

  /**
   * Returns where the frames of some bytes start, and last where the last one ends, which may be
   * past the bytes. A sync word may be chance, so the frames must follow each other to the end.
   */
  List<Integer> bounds(byte[] bytes) {
    BitSet deadEnds = new BitSet();
    for (int first = 0; first + HEADER_BYTES <= bytes.length; first++) {
      if (length(bytes, first) == 0) {
        continue;
      }
      List<Integer> bounds = new ArrayList<>(List.of(first));
      int at = first;
      while (at + HEADER_BYTES <= bytes.length && !deadEnds.get(at) && length(bytes, at) > 0) {
        deadEnds.set(at);
        at += length(bytes, at);
        bounds.add(at);
      }
      boolean confirmed = first == 0 || bounds.size() > 2 || at == bytes.length;
      if (at + HEADER_BYTES > bytes.length && confirmed) {
        return bounds;
      }
    }
    return List.of();
  }

  /** Returns the length of the frame that starts here, or 0 if none does. */
  private int length(byte[] bytes, int at) {
    int sync = TsPacket.uint16(bytes, at);
    int second = TsPacket.uint16(bytes, at + 2);
    int third = TsPacket.uint16(bytes, at + 4);
    return switch (codec) {
      case "aac" -> aacLength(sync, second, third);
      case "mpeg-audio" -> sync >> 5 == 0x7FF ? mpegLength(sync, second) : 0;
      case "ac3", "eac3" -> sync == 0x0B77 ? ac3Length(second, third) : 0;
      default -> 0;
    };
  }

  /** ADTS, or else LOAS (ISO/IEC 14496-3, 1.A.2 and 1.7.2). */
  private static int aacLength(int sync, int second, int third) {
    if ((sync & 0xFFF6) == 0xFFF0) {
      return (second & 3) << 11 | third >> 5;
    }
    return sync >> 5 == 0x2B7 ? 3 + ((sync & 0x1F) << 8 | second >> 8) : 0;
  }

  private static int mpegLength(int sync, int second) {
    int version = sync >> 3 & 3;
    int layer = 4 - (sync >> 1 & 3);
    int frequency = second >> 10 & 3;
    if (version == 1 || layer == 4 || frequency == 3) {
      return 0;
    }
    boolean low = version != 3;
    int rate = 1000 * MPEG_RATES[low ? Math.min(layer + 2, 4) : layer - 1][second >> 12];
    int sampleRate = MPEG_SAMPLE_RATES[frequency] >> (version == 0 ? 2 : low ? 1 : 0);
    int padding = rate == 0 ? 0 : second >> 9 & 1;
    return layer == 1
        ? 4 * (12 * rate / sampleRate + padding)
        : (low && layer == 3 ? 72 : 144) * rate / sampleRate + padding;
  }

  private static int ac3Length(int second, int third) {
    boolean enhanced = (third >> 3 & 0x1F) > 10;
    if (enhanced) {
      return 2 * ((second & 0x7FF) + 1);
    }
    int code = third >> 8 & 0x3F;
    int rate = code / 2 < AC3_RATES.length ? AC3_RATES[code / 2] : 0;
    return switch (third >> 14) {
      case 0 -> 4 * rate;
      case 1 -> rate == 0 ? 0 : 2 * (rate * 320 / 147 + (code & 1));
      case 2 -> 6 * rate;
      default -> 0;
    };
  }
}
