package io.mendcast.cli.terminal;

import ch.qos.logback.classic.Level;
import ch.qos.logback.classic.Logger;
import ch.qos.logback.classic.spi.ILoggingEvent;
import ch.qos.logback.core.UnsynchronizedAppenderBase;
import java.time.LocalTime;
import java.time.ZoneId;
import java.time.format.DateTimeFormatter;
import java.util.function.Consumer;
import org.slf4j.LoggerFactory;

/** Hands on the warnings and errors of the log until it is closed, for those with no terminal. */
public final class Warnings extends UnsynchronizedAppenderBase<ILoggingEvent>
    implements AutoCloseable {
  private static final DateTimeFormatter TIME = DateTimeFormatter.ofPattern("HH:mm:ss");

  private final Logger root = (Logger) LoggerFactory.getLogger(Logger.ROOT_LOGGER_NAME);
  private final Consumer<String> reader;

  private Warnings(Consumer<String> reader) {
    this.reader = reader;
  }

  /** The reader gets each line on the thread that logs it, so it must not wait. */
  public static Warnings to(Consumer<String> reader) {
    Warnings warnings = new Warnings(reader);
    warnings.setContext(warnings.root.getLoggerContext());
    warnings.start();
    warnings.root.addAppender(warnings);
    return warnings;
  }

  @Override
  protected void append(ILoggingEvent event) {
    if (event.getLevel().isGreaterOrEqual(Level.WARN)
        && !event.getThreadName().equals(Logging.SILENT_THREAD)) {
      LocalTime time = LocalTime.ofInstant(event.getInstant(), ZoneId.systemDefault());
      reader.accept(TIME.format(time) + " " + event.getFormattedMessage());
    }
  }

  @Override
  public void close() {
    root.detachAppender(this);
  }
}
