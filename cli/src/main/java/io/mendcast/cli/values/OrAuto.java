package io.mendcast.cli.values;

import java.time.Duration;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.ITypeConverter;
import picocli.CommandLine.TypeConversionException;

/**
 * The value of a setting that also takes the word {@code auto}, which leaves it to the sender.
 *
 * @param fixed null for {@code auto}
 */
public record OrAuto<T>(@Nullable T fixed) {
  public static final String AUTO = "auto";

  /** Hands on the fixed value, or else runs the other action. */
  public void apply(Consumer<T> ifFixed, Runnable ifAuto) {
    Optional.ofNullable(fixed).ifPresentOrElse(ifFixed, ifAuto);
  }

  /** Reads {@code 500ms} or {@code auto}. */
  public static final class Time extends Converter<Duration> {
    public Time() {
      super(Values::duration, Values::spelling);
    }
  }

  /** Reads {@code 5%} or {@code auto}. */
  public static final class Share extends Converter<Double> {
    public Share() {
      super(Values::share, Values::percent);
    }
  }

  private static class Converter<T> implements ITypeConverter<OrAuto<T>>, Values.Canonical {
    private final Function<String, T> read;
    private final Function<T, String> write;

    Converter(Function<String, T> read, Function<T, String> write) {
      this.read = read;
      this.write = write;
    }

    @Override
    public OrAuto<T> convert(String text) {
      try {
        return new OrAuto<>(Values.trim(text).equalsIgnoreCase(AUTO) ? null : read.apply(text));
      } catch (TypeConversionException neither) {
        throw new TypeConversionException(neither.getMessage() + ", or write " + AUTO);
      }
    }

    @Override
    public String canonical(String text) {
      T fixed = convert(text).fixed();
      return fixed == null ? AUTO : write.apply(fixed);
    }
  }
}
