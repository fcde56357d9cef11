package io.mendcast.cli.terminal;

import ch.qos.logback.classic.Level;
import ch.qos.logback.classic.Logger;
import ch.qos.logback.classic.LoggerContext;
import ch.qos.logback.classic.spi.Configurator;
import ch.qos.logback.classic.spi.ILoggingEvent;
import ch.qos.logback.classic.spi.ThrowableProxyUtil;
import ch.qos.logback.core.AppenderBase;
import ch.qos.logback.core.spi.ContextAwareBase;
import io.mendcast.receiver.uplink.Subscriber;
import io.mendcast.runtime.channel.ChannelRunner;
import io.mendcast.runtime.diagnosis.Journal;
import io.mendcast.sender.path.PathView;
import io.mendcast.transport.socket.SystemClock;
import java.time.ZoneId;
import java.time.format.DateTimeFormatter;
import java.util.List;
import org.slf4j.LoggerFactory;

/**
 * Sends the log to standard error. Logback finds this class as a service, which starts much faster
 * than its XML and pattern parsers.
 */
public final class Logging extends ContextAwareBase implements Configurator {
  private static final String OWN_LOGGERS = "io.mendcast";

  /** Nothing is logged from a thread of this name. */
  public static final String SILENT_THREAD = "warm-up";

  /** Gets the warnings and errors for the status, also those that the threshold hides. */
  public static final Journal JOURNAL = new Journal();

  private static final ThreadLocal<Boolean> SILENCED = new InheritableThreadLocal<>();

  private static volatile Level shown = Level.INFO;

  /** The values of {@code --log-level}. */
  public enum Threshold {
    ERROR,
    WARN,
    INFO,
    DEBUG
  }

  /** For the service loader. */
  public Logging() {}

  /**
   * Sets the log up. Call it before starting threads: while one does so, SLF4J gives the others
   * loggers that ignore the level.
   */
  public static void start() {
    setThreshold(Threshold.INFO);
  }

  public static void setThreshold(Threshold threshold) {
    Level level = Level.toLevel(threshold.name());
    shown = level;
    ((Logger) LoggerFactory.getLogger(OWN_LOGGERS))
        .setLevel(threshold == Threshold.ERROR ? Level.WARN : level);
  }

  /** Starts a thread from which nothing is logged, nor from the threads that it starts. */
  public static void runSilently(Runnable job) {
    Runnable silenced =
        () -> {
          SILENCED.set(true);
          job.run();
        };
    new Thread(silenced, SILENT_THREAD).start();
  }

  /** Keeps routine lines out of the log, unless the user has asked for more of them. */
  public static void showOnlyWarnings() {
    if (!LoggerFactory.getLogger(OWN_LOGGERS).isDebugEnabled()) {
      setThreshold(Threshold.WARN);
    }
  }

  /**
   * Keeps the engines' advice on the path out of the log too. A simulation would repeat it for each
   * run, about a network that is not the user's.
   */
  public static void hidePathWarnings() {
    if (!LoggerFactory.getLogger(OWN_LOGGERS).isDebugEnabled()) {
      for (Class<?> type : List.of(PathView.class, Subscriber.class)) {
        ((Logger) LoggerFactory.getLogger(type.getPackageName())).setLevel(Level.ERROR);
      }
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
      if (event.getThreadName().equals(SILENT_THREAD) || SILENCED.get() != null) {
        return;
      }
      String channel = ChannelRunner.nameOnThisThread();
      Level level = event.getLevel();
      if (level.isGreaterOrEqual(Level.WARN)) {
        JOURNAL.add(
            channel,
            new Journal.Line(
                SystemClock.nowNanos(),
                event.getInstant(),
                level.isGreaterOrEqual(Level.ERROR),
                event.getLoggerName(),
                event.getFormattedMessage()));
      }
      if (!level.isGreaterOrEqual(shown)) {
        return;
      }
      StatusLine.printAbove(
          time.format(event.getInstant())
              + " "
              + level
              + " "
              + (channel.isEmpty() ? "" : "[" + channel + "] ")
              + event.getFormattedMessage());
      if (event.getThrowableProxy() != null) {
        System.err.print(ThrowableProxyUtil.asString(event.getThrowableProxy()));
      }
    }
  }
}
