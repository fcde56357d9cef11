package io.mendcast.input.capture.source;

import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Follows what a source's pictures are like, by what ffmpeg logs of each. ffmpeg adapts to a new
 * size or pixel format by itself, but other colours and interlacing need a run with other filters.
 */
final class PictureWatch {
  private static final Logger LOG = LoggerFactory.getLogger(PictureWatch.class);

  private static final Pattern PICTURE = Pattern.compile(SourceFormat.PICTURE);
  private static final Pattern COLOURS = Pattern.compile(SourceFormat.COLOURS);

  /** A source that changes all the time must not fill the log. */
  private static final int MAX_TOLD = 100;

  private final String name;
  private final Conversion conversion;
  private SourceFormat current;
  private @Nullable SourceFormat previous;
  private @Nullable Matcher picture;
  private Runnable onFormat = () -> {};
  private boolean outgrown;
  private boolean begun;
  private int told;

  PictureWatch(String name, Conversion conversion) {
    this.name = name;
    this.conversion = conversion;
    current = conversion.source();
  }

  /** Returns what the pictures were last like. Once some were interlaced, all count as such. */
  synchronized SourceFormat current() {
    return current;
  }

  /** Tells whether the pictures now need other filters than those that a run was started for. */
  synchronized boolean hasOutgrown(SourceFormat expected) {
    return !current.equals(expected) && !conversion.treatsAlike(current, expected);
  }

  /** Has something done as soon as {@link #hasOutgrown} holds. */
  synchronized void whenOutgrown(SourceFormat expected, Runnable action) {
    onFormat =
        () -> {
          if (hasOutgrown(expected)) {
            outgrown = true;
            action.run();
          }
        };
  }

  /** Tells whether that was done, and forgets it. */
  synchronized boolean pollOutgrown() {
    boolean was = outgrown;
    outgrown = false;
    onFormat = () -> {};
    return was;
  }

  /** Takes a line of the filter that describes each picture, and then its colours. */
  synchronized void handleLine(String line) {
    Matcher start = PICTURE.matcher(line);
    Matcher colours = COLOURS.matcher(line);
    if (start.find()) {
      picture = start;
    } else if (picture != null && colours.find()) {
      SourceFormat seen = current.followedBy(picture, colours);
      picture = null;
      // One odd picture may be a damaged one.
      if (seen.equals(previous)) {
        handleFormat(seen);
      }
      previous = seen;
    }
  }

  private void handleFormat(SourceFormat seen) {
    if (begun && !seen.looks().equals(current.looks()) && told++ < MAX_TOLD) {
      LOG.info(
          "the picture of {} has changed from {} to {}; it is still sent as {}x{}",
          name,
          current.looks(),
          seen.looks(),
          conversion.format().width(),
          conversion.format().height());
    }
    if (seen.highDynamicRange() && !current.highDynamicRange() && told++ < MAX_TOLD) {
      LOG.warn("{} {}", name, Conversion.PALE);
    }
    begun = true;
    current = seen;
    onFormat.run();
  }
}
