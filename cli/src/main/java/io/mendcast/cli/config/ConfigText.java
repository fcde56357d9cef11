package io.mendcast.cli.config;

import static java.nio.charset.StandardCharsets.UTF_16BE;
import static java.nio.charset.StandardCharsets.UTF_16LE;
import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.common.collect.Iterables;
import io.mendcast.cli.values.Values;
import io.mendcast.text.Failure;
import io.mendcast.text.Secrets;
import java.io.BufferedInputStream;
import java.io.FileInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.Charset;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.tomlj.Toml;
import org.tomlj.TomlParseError;
import org.tomlj.TomlParseResult;
import org.tomlj.TomlTable;

/** The lines of a config file, freed of what editors add, and the TOML that they hold. */
public record ConfigText(Path file, List<String> lines) {
  /** Room for a thousand channels. */
  static final int MAX_BYTES = 256 << 10;

  /** Section headers and booleans, which TOML wants in lower case and people write in any. */
  private static final Pattern ANY_CASE =
      Pattern.compile(
          "\\[\\[?[\\w. ]{1,40}]]?\\h*+(#.*)?|[\\w.-]++\\h*+=\\h*+(true|false)\\h*+(#.*)?",
          Pattern.CASE_INSENSITIVE);

  private static final Pattern KEY = Pattern.compile("^([\\w.-]++)\\h*+=\\h*+");
  private static final Pattern PAIR = Pattern.compile("([\\w.-]{1,40})\\h*+([=:])\\h*+(.*)");
  private static final int MAX_QUOTED = 80;

  public static ConfigText read(Path file) {
    Failure.requireReadable(file);
    byte[] bytes;
    // Unlike Files.newInputStream, this never seeks, which a pipe would refuse.
    try (InputStream in = new BufferedInputStream(new FileInputStream(file.toFile()))) {
      bytes = in.readNBytes(MAX_BYTES + 1);
    } catch (IOException e) {
      throw Failure.usage("cannot read " + file + ": " + Failure.describe(e));
    }
    if (bytes.length > MAX_BYTES) {
      throw Failure.usage(
          "%s is too large for a config file (over %d KB); check the path"
              .formatted(file, MAX_BYTES >> 10));
    }
    // Bytes of a legacy code page become U+FFFD, which is harmless in a comment.
    String text = new String(bytes, charset(bytes)).replace("\uFEFF", "");
    if (text.indexOf(0) >= 0) {
      throw Failure.usage(file + " is not text in UTF-8 or UTF-16; check the path, or save it so");
    }
    return new ConfigText(file, text.lines().map(ConfigText::tidy).toList());
  }

  TomlTable parse() {
    TomlParseResult toml;
    try {
      toml = Toml.parse(String.join("\n", lines) + "\n");
    } catch (TomlParseError error) {
      throw explain(error);
    } catch (StackOverflowError tooDeep) {
      throw Failure.usage(file + " nests too deeply; check its brackets");
    } catch (AssertionError | RuntimeException badEscape) {
      // The parser crashes on an incomplete Unicode escape, as the backslash before Users in a
      // Windows path is.
      int index = Iterables.indexOf(lines, line -> line.matches("[^#']*\"[^#]*\\\\[uU].*"));
      throw index < 0
          ? Failure.usage(file + " is not valid TOML; check its quotes, commas and brackets")
          : refuse(index + 1, diagnose(lines.get(index)));
    }
    if (toml.hasErrors()) {
      throw explain(toml.errors().get(0));
    }
    return toml;
  }

  /** UTF-16 shows by its mark, or by the zero half of the first character. */
  private static Charset charset(byte[] bytes) {
    if (bytes.length < 2) {
      return UTF_8;
    }
    if (bytes[0] == (byte) 0xFF || bytes[1] == 0) {
      return UTF_16LE;
    }
    return bytes[0] == (byte) 0xFE || bytes[0] == 0 ? UTF_16BE : UTF_8;
  }

  private static String tidy(String line) {
    String trimmed = KEY.matcher(Values.trim(line)).replaceFirst("$1 = ");
    return ANY_CASE.matcher(trimmed).matches() ? trimmed.toLowerCase(Locale.ROOT) : trimmed;
  }

  /** Uses words of its own, since the parser's speak of tokens and may quote a secret. */
  private Failure explain(TomlParseError error) {
    int number = Math.max(1, Math.min(error.position().line(), lines.size()));
    String words = String.valueOf(error.getMessage());
    String why =
        words.contains("previously defined")
            ? words.replaceFirst(" previously defined at line (\\d+).*", " is also on line $1")
                + "; keep one of the two"
            : diagnose(lines.get(number - 1));
    return refuse(number, why);
  }

  private Failure refuse(int line, String why) {
    return Failure.usage(Secrets.hide(file + ":" + line + ": " + why));
  }

  private static String diagnose(String line) {
    Matcher pair = PAIR.matcher(line);
    if (!pair.matches()) {
      return "this is not TOML; a line is key = \"value\", a [section] or a # comment";
    }
    String key = pair.group(1);
    String value = pair.group(3).split("#", -1)[0].strip();
    if (pair.group(2).equals(":")) {
      return key + " needs = before its value, not a colon";
    }
    if (value.isEmpty()) {
      return key + " has no value; give one, or remove the line";
    }
    if (value.matches(".*[\u2018-\u201E].*")) {
      return key + " has curly quotes; type straight ones, \"";
    }
    if (value.contains("\\")) {
      return key + " has a backslash; put a Windows path in single quotes, like 'C:\\clip.ts'";
    }
    if (value.length() <= MAX_QUOTED && value.matches("[^\"'\\p{Cntrl}\\[{][^\"'\\p{Cntrl}]*")) {
      return "%s needs quotes; write %s = \"%s\"".formatted(key, key, value);
    }
    return key + " is not valid TOML; check its quotes, commas and brackets";
  }
}
