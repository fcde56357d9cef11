package io.mendcast.cli;

import ch.qos.logback.classic.Level;
import ch.qos.logback.classic.Logger;
import ch.qos.logback.classic.LoggerContext;
import ch.qos.logback.classic.spi.Configurator;
import ch.qos.logback.classic.spi.ILoggingEvent;
import ch.qos.logback.classic.spi.ThrowableProxyUtil;
import ch.qos.logback.core.AppenderBase;
import ch.qos.logback.core.spi.ContextAwareBase;
import java.time.ZoneId;
import java.time.format.DateTimeFormatter;
import java.util.Objects;
import org.slf4j.LoggerFactory;

/**
 * Sends the log to standard error. Logback finds this class as a service, which starts much faster
 * than its XML and pattern parsers.
 */
public final class Logging extends ContextAwareBase implements Configurator {
  private static final String OWN_LOGGERS = "io.mendcast";

  /** The threads that a channel starts inherit its name. */
  private static final ThreadLocal<String> CHANNEL = new InheritableThreadLocal<>();

  /** The values of {@code --log-level}. */
  enum Threshold {
    ERROR,
    WARN,
    INFO,
    DEBUG
  }

  /** For the service loader. */
  public Logging() {}

  /** Call it before starting threads: while one sets the log up, the others get stand-ins. */
  static void start() {
    setThreshold(Threshold.INFO);
  }

  static void setThreshold(Threshold threshold) {
    ((Logger) LoggerFactory.getLogger(OWN_LOGGERS)).setLevel(Level.toLevel(threshold.name()));
  }

  /** Marks all that this thread logs, and the threads that it starts, with a channel's name. */
  static void nameChannel(String name) {
    CHANNEL.set(name.isEmpty() ? "" : "[" + name + "] ");
  }

  /** Keeps routine lines out of the log, unless the user has asked for more of them. */
  static void hush() {
    if (!LoggerFactory.getLogger(OWN_LOGGERS).isDebugEnabled()) {
      setThreshold(Threshold.WARN);
    }
  }

  @Override
  public ExecutionStatus configure(LoggerContext loggers) {
    StandardError appender = new StandardError();
    appender.setContext(loggers);
    appender.start();
    Logger root = loggers.getLogger(Logger.ROOT_LOGGER_NAME);
    root.addAppender(appender);
    root.setLevel(Level.WARN);
    loggers.getLogger(OWN_LOGGERS).setLevel(Level.INFO);
    return ExecutionStatus.DO_NOT_INVOKE_NEXT_IF_ANY;
  }

  private static final class StandardError extends AppenderBase<ILoggingEvent> {
    private final DateTimeFormatter time =
        DateTimeFormatter.ofPattern("HH:mm:ss.SSS").withZone(ZoneId.systemDefault());

    @Override
    protected void append(ILoggingEvent event) {
      if (event.getThreadName().equals(WarmUp.THREAD_NAME)) {
        return;
      }
      StatusLine.printAbove(
          time.format(event.getInstant())
              + " "
              + event.getLevel()
              + " "
              + Objects.requireNonNullElse(CHANNEL.get(), "")
              + event.getFormattedMessage());
      if (event.getThrowableProxy() != null) {
        System.err.print(ThrowableProxyUtil.asString(event.getThrowableProxy()));
      }
    }
  }
}
