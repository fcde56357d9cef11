package io.mendcast.cli.values;

import com.google.common.base.CharMatcher;
import io.mendcast.cli.terminal.Logging;
import io.mendcast.encoder.settings.Recovery;
import io.mendcast.encoder.settings.VideoCodec;
import io.mendcast.selection.Scheme;
import io.mendcast.sender.settings.Objective;
import io.mendcast.text.FileNames;
import io.mendcast.text.Spelling;
import java.math.BigDecimal;
import java.net.InetSocketAddress;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Arrays;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import picocli.CommandLine;
import picocli.CommandLine.ITypeConverter;
import picocli.CommandLine.TypeConversionException;

/**
 * Reads values as people write them. Options of type {@link Duration} and {@link InetSocketAddress}
 * need no converter; a share is a {@code double} option with {@code converter =
 * Values.Share.class}.
 */
public final class Values {
  private static final String NUMBER = "(\\d{1,6}(?:\\.\\d{1,9})?|\\.\\d{1,9})\\h*";
  private static final Pattern DURATION = Pattern.compile(NUMBER + "(ms|s|sec|min|h)");
  private static final Pattern SHARE = Pattern.compile(NUMBER + "%");

  /** A capital B means bytes, so such a rate does not match. */
  private static final Pattern RATE =
      Pattern.compile("(\\d{1,10}(?:\\.\\d+)?|\\.\\d+)\\h*([kKmMgG])(?:(?i:bits?/s|bit)|bps|b/s)?");

  private static final Pattern ADDRESS = Pattern.compile("(\\[[^\\]]+]|[^:/\\s]*):(\\d{1,5})");

  private Values() {}

  /** A converter that can rewrite any spelling of a value as the one that Mendcast prints. */
  public interface Canonical {
    String canonical(String text);
  }

  /** Reads {@code 5%} as 0.05. */
  public static final class Share implements ITypeConverter<Double>, Canonical {
    @Override
    public Double convert(String text) {
      return share(text);
    }

    @Override
    public String canonical(String text) {
      return percent(share(text));
    }
  }

  /** Reads {@code 2 Mbit/s}, or {@code 2M} as ffmpeg writes it, as bits a second. */
  public static final class Rate implements ITypeConverter<Double>, Canonical {
    @Override
    public Double convert(String text) {
      Matcher match = RATE.matcher(trim(text));
      if (!match.matches()) {
        throw refuse(text, "is not a bit rate; write it like 800 kbit/s or 2 Mbit/s");
      }
      int zeros = 3 + 3 * "kmg".indexOf(match.group(2).toLowerCase(Locale.ROOT));
      return new BigDecimal(match.group(1)).movePointRight(zeros).doubleValue();
    }

    @Override
    public String canonical(String text) {
      return plain(convert(text) / 1e6) + " Mbit/s";
    }
  }

  /**
   * Makes a parser read these values and know the {@link SenderDefaults}, and keeps it from taking
   * an argument with @ for a file.
   */
  public static CommandLine configure(CommandLine parser) {
    parser.setResourceBundle(SenderDefaults.BUNDLE);
    return parser
        .registerConverter(Path.class, Values::path)
        .registerConverter(Duration.class, Values::duration)
        .registerConverter(InetSocketAddress.class, Values::address)
        .registerConverter(Logging.Threshold.class, text -> choice(Logging.Threshold.class, text))
        .registerConverter(Scheme.class, text -> choice(Scheme.class, text))
        .registerConverter(Objective.class, text -> choice(Objective.class, text))
        .registerConverter(VideoCodec.class, text -> choice(VideoCodec.class, text))
        .registerConverter(Recovery.class, text -> choice(Recovery.class, text))
        .setExpandAtFiles(false);
  }

  /** Unlike {@link String#strip}, this takes off the no-break spaces of pasted text too. */
  public static String trim(String text) {
    return CharMatcher.whitespace().trimFrom(text);
  }

  static Path path(String text) {
    try {
      return FileNames.path(text);
    } catch (InvalidPathException e) {
      throw refuse(text, "is not a valid path here; check its characters");
    }
  }

  public static boolean truth(String text) {
    return switch (text.toLowerCase(Locale.ROOT)) {
      case "true", "yes", "on", "1" -> true;
      case "false", "no", "off", "0" -> false;
      default -> throw refuse(text, "is neither true nor false; write one of the two");
    };
  }

  public static int count(String text) {
    if (!text.matches("[+-]?\\d{1,9}")) {
      throw refuse(text, "is not a whole number; write digits alone, nine at most");
    }
    return Integer.parseInt(text);
  }

  public static double number(String text) {
    if (!text.matches("[+-]?" + NUMBER)) {
      throw refuse(text, "is not a number; write it like 8 or 0.25");
    }
    return Double.parseDouble(text);
  }

  /** Returns a number with no exponent and no trailing zeros. */
  public static String plain(double number) {
    return BigDecimal.valueOf(number).stripTrailingZeros().toPlainString();
  }

  /** Returns 0.05 as {@code 5%}. */
  static String percent(double share) {
    return BigDecimal.valueOf(share).movePointRight(2).stripTrailingZeros().toPlainString() + "%";
  }

  public static Duration duration(String text) {
    Matcher match = DURATION.matcher(text.strip().toLowerCase(Locale.ROOT));
    if (!match.matches()) {
      throw refuse(text, "is not a duration; write it like 500ms or 1.5s");
    }
    Duration unit =
        switch (match.group(2)) {
          case "ms" -> Duration.ofMillis(1);
          case "min" -> Duration.ofMinutes(1);
          case "h" -> Duration.ofHours(1);
          default -> Duration.ofSeconds(1);
        };
    return Duration.ofNanos(Math.round(Double.parseDouble(match.group(1)) * unit.toNanos()));
  }

  /** A bare number is refused, since 5 and 0.05 could each mean 5%; only 0 is beyond doubt. */
  static double share(String text) {
    if (text.strip().equals("0")) {
      return 0;
    }
    Matcher match = SHARE.matcher(text.strip());
    if (!match.matches()) {
      throw refuse(text, "is not a share; write it like 5%");
    }
    return new BigDecimal(match.group(1)).movePointLeft(2).doubleValue();
  }

  /** Reads {@code HOST:PORT} or {@code [IPV6]:PORT}. No host means every local address. */
  public static InetSocketAddress address(String text) {
    Matcher match = ADDRESS.matcher(text.strip());
    if (!match.matches()) {
      throw refuse(text, "is not an address and port; write it like 239.1.1.1:5000");
    }
    int port = Integer.parseInt(match.group(2));
    if (port < 1 || port > 65_535) {
      throw refuse(text, "has no valid port; use one from 1 to 65535");
    }
    String host = match.group(1);
    return new InetSocketAddress(
        HostNames.find(host.isEmpty() ? "0.0.0.0" : host)
            .orElseThrow(() -> refuse(text, "has no valid host; give a name or an IP address")),
        port);
  }

  /** Reads {@code full-search} as the constant {@code FULL_SEARCH}. */
  static <E extends Enum<E>> E choice(Class<E> type, String text) {
    E[] choices = type.getEnumConstants();
    for (E choice : choices) {
      if (Spelling.of(choice).equalsIgnoreCase(text.strip())) {
        return choice;
      }
    }
    String all = Arrays.stream(choices).map(Spelling::of).collect(Collectors.joining(", "));
    throw refuse(text, "is unknown; choose from " + all);
  }

  public static String spelling(Duration time) {
    long nanos = time.toNanos();
    return time.toSeconds() == 0 ? plain(nanos / 1e6) + "ms" : plain(nanos / 1e9) + "s";
  }

  public static TypeConversionException refuse(String text, String why) {
    return new TypeConversionException('"' + text + "\" " + why);
  }
}
