package io.mendcast.codec.mpeg2;

import static java.util.Objects.requireNonNull;

import com.google.common.base.Splitter;
import io.mendcast.codec.frames.BitBuffer;
import io.mendcast.codec.frames.FrameType;
import java.util.Arrays;
import java.util.List;
import java.util.Map;

/** A variable-length code of ISO/IEC 13818-2, annex B. A word stands for its place in the list. */
final class Mpeg2Code {
  /** The flags of macroblock_type. */
  static final int FORWARD = 1;

  static final int BACKWARD = 2;
  static final int PATTERN = 4;
  static final int QUANTISER = 8;
  static final int INTRA = 16;

  /** Table B.1, less one. The last word adds 33 to the next. */
  static final Mpeg2Code ADDRESS_INCREMENT =
      new Mpeg2Code(
          "1 011 010 0011 0010 00011 00010 0000111 0000110 00001011 00001010 00001001 "
              + "00001000 00000111 00000110 0000010111 0000010110 0000010101 0000010100 0000010011 "
              + "0000010010 00000100011 00000100010 00000100001 00000100000 00000011111 00000011110 "
              + "00000011101 00000011100 00000011011 00000011010 00000011001 00000011000 "
              + "00000001000");

  static final int ADDRESS_ESCAPE = 33;

  /** Table B.9. */
  static final Mpeg2Code BLOCK_PATTERN =
      new Mpeg2Code(
          "000000001 01011 01001 001101 1101 0010111 0010011 00011111 1100 0010110 0010010 "
              + "00011110 10011 00011011 00010111 00010011 1011 0010101 0010001 00011101 10001 "
              + "00011001 00010101 00010001 001111 00001111 00001101 000000011 01111 00001011 "
              + "00000111 000000111 1010 0010100 0010000 00011100 001110 00001110 00001100 "
              + "000000010 10000 00011000 00010100 00010000 01110 00001010 00000110 000000110 10010 "
              + "00011010 00010110 00010010 01101 00001001 00000101 000000101 01100 00001000 "
              + "00000100 000000100 111 01010 01000 001100");

  /** Table B.10, without the sign. */
  static final Mpeg2Code MOTION =
      new Mpeg2Code(
          "1 01 001 0001 000011 0000101 0000100 0000011 000001011 000001010 000001001 "
              + "0000010001 0000010000 0000001111 0000001110 0000001101 0000001100");

  /** Tables B.12 and B.13. */
  static final Mpeg2Code LUMA_DC_SIZE =
      new Mpeg2Code("100 00 01 101 110 1110 11110 111110 1111110 11111110 111111110 111111111");

  static final Mpeg2Code CHROMA_DC_SIZE =
      new Mpeg2Code(
          "00 01 10 110 1110 11110 111110 1111110 11111110 111111110 1111111110 1111111111");

  /** Tables B.2 to B.4, by the sum of the flags. A dash is a sum that has no word. */
  private static final Map<FrameType, Mpeg2Code> TYPES =
      Map.of(
          FrameType.I, new Mpeg2Code("- - - - - - - - - - - - - - - - 1 - - - - - - - 01"),
          FrameType.P,
              new Mpeg2Code(
                  "- 001 - - 01 1 - - - - - - 00001 00010 - - 00011 - - - - - - - 000001"),
          FrameType.B,
              new Mpeg2Code(
                  "- 0010 010 10 - 0011 011 11 - - - - - 000011 000010 00010 00011 - - - - - - - 000001"));

  private static final int LONGEST = 11;

  private final List<String> words;

  /** For every run of the longest length: 16 times the value, plus the length of the word. */
  private final short[] entries = new short[1 << LONGEST];

  private Mpeg2Code(String list) {
    words = Splitter.on(' ').splitToList(list);
    for (int value = 0; value < words.size(); value++) {
      String word = words.get(value);
      if (!word.equals("-")) {
        int spare = LONGEST - word.length();
        int from = Integer.parseInt(word, 2) << spare;
        Arrays.fill(entries, from, from + (1 << spare), (short) (value << 4 | word.length()));
      }
    }
  }

  static Mpeg2Code macroblockType(FrameType picture) {
    return requireNonNull(TYPES.get(picture));
  }

  /**
   * Passes over the coefficients of a block, up to its end. Only the lengths of their words matter
   * here, and those follow from the first bits (tables B.14 and B.15).
   */
  static void skipCoefficients(Mpeg2Bits in, boolean intraTable) {
    for (int count = 0; count <= 64; count++) {
      int next = in.peek(16);
      if (intraTable ? next >> 12 == 0b0110 : next >> 14 == 0b10) {
        in.skip(intraTable ? 4 : 2);
        return;
      }
      int zeros = Integer.numberOfLeadingZeros(next) - 16;
      if (zeros > 11) {
        break;
      }
      // The escape is followed by a run and a level, and any other word by a sign.
      in.skip(zeros == 5 ? 6 + 18 : coefficientLength(next, zeros, intraTable) + 1);
    }
    in.reject();
  }

  private static int coefficientLength(int next, int zeros, boolean intraTable) {
    int ones = Integer.numberOfLeadingZeros(~next << 16);
    return switch (zeros) {
      case 0 ->
          !intraTable ? 2 : ones <= 2 ? ones + 1 : ones == 3 ? 5 : next >> 9 <= 0b1111100 ? 7 : 8;
      case 1 -> (next >> 13 == 0b010) == intraTable ? 3 : 4;
      case 2 -> next >> 11 == 0b00100 ? 8 : 5;
      case 3, 4 -> zeros + 3;
      case 6 -> intraTable && next >> 7 != 0b110 ? 9 : 10;
      default -> zeros + 5;
    };
  }

  int read(Mpeg2Bits in) {
    int entry = entries[in.peek(LONGEST)];
    if (entry == 0) {
      in.reject();
    }
    in.skip(entry & 15);
    return entry >> 4;
  }

  void write(BitBuffer out, int value) {
    out.bits(words.get(value).length(), Integer.parseInt(words.get(value), 2));
  }
}
