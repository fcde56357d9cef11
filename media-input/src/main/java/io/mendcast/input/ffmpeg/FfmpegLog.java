package io.mendcast.input.ffmpeg;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.UnaryOperator;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** What one run of ffmpeg has logged, with secrets hidden. It keeps the start and the errors. */
public final class FfmpegLog {
  private static final Logger LOG = LoggerFactory.getLogger(FfmpegLog.class);

  /** A filter that logs what each picture is like. Its lines go to the caller, and are not kept. */
  public static final String PICTURE_FILTER = "showinfo@watch";

  private static final int MAX_FIRST_LINES = 500;
  private static final int MAX_REASONS = 3;
  private static final int MAX_REASON_CHARS = 300;

  private static final Pattern LINE =
      Pattern.compile("(?:\\[[^\\]]*] )*?\\[(info|warning|error|fatal|panic)] (.*)");

  /** What ffmpeg logs as a mere warning, although it says why it then fails. */
  static final String TELLING_WARNING = "Could not find codec parameters";

  /** What it logs as errors, although they only follow from the real one. */
  private static final Pattern CONSEQUENCE =
      Pattern.compile(
          "^(Conversion failed|Impossible to open|Error opening \\w+ file|Error initializing output"
              + "|Task finished with error|Terminating thread|Nothing was written into"
              + "|Last message repeated|To ignore this|\\s*$)");

  private static final Pattern INPUT_NAME = Pattern.compile("^(file:.*|pipe:0): ");

  private final UnaryOperator<String> hideSecrets;
  private final Consumer<String> onOtherLine;
  private final List<String> firstLines = new ArrayList<>();
  private final Deque<String> reasons = new ArrayDeque<>();
  private String lastOtherLine = "";

  FfmpegLog(UnaryOperator<String> hideSecrets, Consumer<String> onOtherLine) {
    this.hideSecrets = hideSecrets;
    this.onOtherLine = onOtherLine;
  }

  void add(String line) {
    if (Tracks.isListing(line) || line.startsWith("[" + PICTURE_FILTER)) {
      onOtherLine.accept(line);
    } else {
      keep(hideSecrets.apply(line).replaceAll("\\p{Cntrl}", "?"));
    }
  }

  /** Returns the first of the early lines in which a pattern is found. */
  public synchronized Optional<Matcher> find(String regex) {
    Pattern pattern = Pattern.compile(regex);
    return firstLines.stream().map(pattern::matcher).filter(Matcher::find).findFirst();
  }

  /** Returns the early lines up to the first in which a pattern is found. */
  synchronized List<String> linesBefore(String regex) {
    return firstLines.stream().takeWhile(Pattern.compile(regex).asPredicate().negate()).toList();
  }

  public boolean has(String regex) {
    return find(regex).isPresent();
  }

  public synchronized boolean hasErrors() {
    return !reasons.isEmpty();
  }

  /** Returns the latest errors in one line, or else what a broken program or a library wrote. */
  synchronized String reason() {
    return reasons.isEmpty() ? lastOtherLine : String.join("; ", reasons);
  }

  private synchronized void keep(String line) {
    LOG.debug("ffmpeg: {}", line);
    if (firstLines.size() < MAX_FIRST_LINES) {
      firstLines.add(line);
    }
    Matcher parts = LINE.matcher(line);
    if (!parts.matches()) {
      lastOtherLine = line.isBlank() || line.startsWith(" ") ? lastOtherLine : shorten(line);
      return;
    }
    String text = shorten(INPUT_NAME.matcher(parts.group(2)).replaceFirst(""));
    boolean error =
        parts.group(1).equals("warning")
            ? text.contains(TELLING_WARNING)
            : !parts.group(1).equals("info");
    if (error
        && !CONSEQUENCE.matcher(text).find()
        && reasons.stream().noneMatch(at -> at.contains(text))) {
      reasons.addLast(text);
      if (reasons.size() > MAX_REASONS) {
        reasons.removeFirst();
      }
    }
  }

  private static String shorten(String text) {
    return text.substring(0, Math.min(text.length(), MAX_REASON_CHARS)).replaceAll("[.\\s]+$", "");
  }
}
