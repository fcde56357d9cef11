package io.mendcast.text;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.ByteArrayOutputStream;
import java.net.URI;
import java.nio.ByteBuffer;
import java.nio.CharBuffer;
import java.nio.charset.Charset;
import java.nio.charset.CharsetDecoder;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.util.HexFormat;

/**
 * File names whatever the locale. To the system a name is bytes, and Java can spell only those that
 * the locale's character set has. Here a name is UTF-8, and a byte that is not valid there stands
 * as the lone surrogate U+DC00 plus its value.
 */
public final class FileNames {
  private static final int RAW_BYTES = 0xDC00;

  private FileNames() {}

  /** Returns text that keeps every one of the bytes. */
  public static String text(byte[] bytes) {
    CharsetDecoder decoder = UTF_8.newDecoder();
    ByteBuffer in = ByteBuffer.wrap(bytes);
    CharBuffer out = CharBuffer.allocate(bytes.length);
    while (decoder.decode(in, out, true).isError()) {
      out.put((char) (RAW_BYTES + (in.get() & 0xFF)));
    }
    return out.flip().toString();
  }

  /** The reverse of {@link #text}. */
  public static byte[] bytes(String text) {
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    for (int point : text.codePoints().toArray()) {
      if (isRawByte(point)) {
        bytes.write(point - RAW_BYTES);
      } else {
        bytes.writeBytes(Character.toString(point).getBytes(UTF_8));
      }
    }
    return bytes.toByteArray();
  }

  /** As {@link Path#of}, but also for a name that the locale cannot spell. */
  public static Path path(String name) {
    try {
      return Path.of(name);
    } catch (InvalidPathException e) {
      if (name.indexOf('\0') >= 0 || isOnWindows()) {
        throw e;
      }
      // A file URI is the one way to give Java the bytes of a name.
      String escaped = HexFormat.of().withPrefix("%").formatHex(bytes(name));
      Path rooted = Path.of(URI.create("file://" + ("%2f" + escaped).replaceAll("(%2f)+", "/")));
      return name.startsWith("/") ? rooted : rooted.subpath(0, rooted.getNameCount());
    }
  }

  /** Tells whether Java can pass a name to another program unchanged, and on one line. */
  public static boolean canBeArgument(Path path) {
    String name = path.toString();
    return isPlain(path)
        || isOnWindows()
        || (Charset.defaultCharset().equals(UTF_8)
            && localeIsUtf8()
            && !name.matches("(?s).*[\\p{Cntrl}\uFFFD].*"));
  }

  /** Returns a name for a message of one line. */
  public static String shown(Path path) {
    return path.toString().replaceAll("\\p{Cntrl}", "?");
  }

  /** Returns a name as one word for a shell, which ffmpeg then takes for a file. */
  public static String quoted(Path path) {
    if (isOnWindows()) {
      // No name has a double quote there, and cmd knows no other kind.
      return (path.toString().startsWith("-") ? "\".\\" : "\"") + path + '"';
    }
    String name = exactName(path);
    StringBuilder word = new StringBuilder(name.matches("(?s)-.*|[^/]*:.*") ? "'./" : "'");
    boolean spellsAll = localeIsUtf8();
    for (int point : name.codePoints().toArray()) {
      if (point == '\'') {
        word.append("'\\''");
      } else if (point != '\n'
          && (point < ' ' || isRawByte(point) || (point > '~' && !spellsAll))) {
        word.append("'\"$(printf '");
        for (byte each : bytes(Character.toString(point))) {
          word.append("\\%03o".formatted(each & 0xFF));
        }
        word.append("')\"'");
      } else {
        word.appendCodePoint(point);
      }
    }
    return word.append('\'').toString();
  }

  private static String exactName(Path path) {
    if (isPlain(path)) {
      return path.toString();
    }
    String escaped = path.toUri().getRawPath();
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    int at = 0;
    while (at < escaped.length()) {
      boolean escape = escaped.charAt(at) == '%';
      bytes.write(escape ? HexFormat.fromHexDigits(escaped, at + 1, at + 3) : escaped.charAt(at));
      at += escape ? 3 : 1;
    }
    return text(bytes.toByteArray());
  }

  /** There a name is Unicode, for Java and for the programs that it starts. */
  private static boolean isOnWindows() {
    return Platform.current().family() == Platform.Family.WINDOWS;
  }

  private static boolean isPlain(Path path) {
    return path.toString().matches("[ -~]*");
  }

  private static boolean localeIsUtf8() {
    return UTF_8.name().equals(System.getProperty("native.encoding"));
  }

  private static boolean isRawByte(int point) {
    return point >= RAW_BYTES + 0x80 && point <= RAW_BYTES + 0xFF;
  }
}
