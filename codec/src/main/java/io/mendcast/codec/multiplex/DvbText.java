package io.mendcast.codec.multiplex;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_16BE;
import static java.nio.charset.StandardCharsets.UTF_8;

import java.nio.charset.Charset;
import java.text.Normalizer;

/** Reads the texts of DVB, whose first bytes choose a character table (ETSI EN 300 468, A.2). */
final class DvbText {
  /** Selects UTF-8. */
  static final byte UTF_8_TABLE = 0x15;

  /** The default table from 0xA0 on. Its accents, from 0xC1 to 0xCF, come before their letter. */
  private static final String UPPER_HALF =
      " ¡¢£€¥#§¤‘“«←↑→↓°±²³×µ¶·÷’”»¼½¾¿"
          + " \u0300\u0301\u0302\u0303\u0304\u0306\u0307\u0308\u0308\u030A\u0327\u0332\u030B\u0328\u030C"
          + "―¹®©™♪¬¦    ⅛⅜⅝⅞ΩÆĐªĦ ĲĿŁØŒºÞŦŊŉĸæđðħıĳŀłøœßþŧŋ-";

  private DvbText() {}

  /** Returns the text between two offsets, on one line and without control characters. */
  static String read(byte[] bytes, int from, int to) {
    int table = from < to ? bytes[from] & 0xFF : ' ';
    int start = Math.min(to, from + (table == 0x10 ? 3 : 1));
    return printable(
        table >= ' '
            ? ofDefaultTable(bytes, from, to)
            : new String(bytes, start, to - start, charset(table, bytes[start - 1])));
  }

  /** DVB has control codes for emphasis and new lines, in a private area for wide characters. */
  static String printable(String text) {
    String line = text.replaceAll("[\\x8A\\uE08A]", " ");
    String shown = line.replaceAll("[\\p{Cc}\\uE080-\\uE09F]", "");
    return Normalizer.normalize(shown, Normalizer.Form.NFC).strip();
  }

  private static Charset charset(int table, int lastSelectorByte) {
    return switch (table) {
      case 0x10 -> orLatin("ISO-8859-" + lastSelectorByte);
      case 0x11, 0x14 -> UTF_16BE;
      case 0x12 -> orLatin("EUC-KR");
      case 0x13 -> orLatin("GB2312");
      case UTF_8_TABLE -> UTF_8;
      default -> orLatin("ISO-8859-" + (table + 4));
    };
  }

  /** Java lacks a few of the tables. Latin-1 gets at least their plain letters right. */
  private static Charset orLatin(String name) {
    return Charset.isSupported(name) ? Charset.forName(name) : ISO_8859_1;
  }

  private static String ofDefaultTable(byte[] bytes, int from, int to) {
    StringBuilder text = new StringBuilder();
    String accent = "";
    for (int at = from; at < to; at++) {
      int code = bytes[at] & 0xFF;
      char next = code < 0xA0 ? (char) code : UPPER_HALF.charAt(code - 0xA0);
      if (code > 0xC0 && code <= 0xCF) {
        accent = String.valueOf(next);
      } else {
        text.append(next).append(accent);
        accent = "";
      }
    }
    return text.toString();
  }
}
