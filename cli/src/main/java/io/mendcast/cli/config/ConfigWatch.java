package io.mendcast.cli.config;

import io.mendcast.runtime.diagnosis.Cause;
import io.mendcast.text.Failure;
import io.mendcast.text.Secrets;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.BasicFileAttributes;
import java.nio.file.attribute.FileTime;
import java.util.List;
import java.util.Objects;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Hands a saved config file to the running channels. It polls the content, which works however the
 * file is saved: in place, by a rename or through a changed symlink.
 */
public final class ConfigWatch implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(ConfigWatch.class);
  private static final long PERIOD_MILLIS = 250;

  /**
   * The first half of a file can be a valid one that lacks channels. So one that is written in
   * place must stay the same for this many looks before it stops any. More outlasts a slower
   * writer.
   */
  static final int LOOKS_BEFORE_A_STOP = 6;

  private final Path file;
  private final Function<ConfigFile, List<ChannelSettings>> reader;
  private final ConfiguredChannels channels;
  private final Thread thread = new Thread(this::follow, "config");

  /** What the last look found: the file's text, or the reason why it cannot be read. */
  private Object seen;

  /** The last such finding that was acted on. */
  private @Nullable Object handled;

  /** How many looks since have found the same. */
  private int sameLooks;

  /** Which file the path led to, where the system tells. */
  private @Nullable Object fileKey;

  private @Nullable FileTime savedAt;
  private boolean refused;
  private boolean replacedWhole;
  private ConfiguredChannels.@Nullable Edit waiting;

  /** The channels run with what {@code reader} made of {@code text}. */
  public ConfigWatch(
      ConfigText text,
      Function<ConfigFile, List<ChannelSettings>> reader,
      ConfiguredChannels channels) {
    this.file = text.file();
    this.reader = reader;
    this.channels = channels;
    seen = text;
    handled = text;
    readAttributes();
  }

  public void start() {
    if (Files.isRegularFile(file)) {
      thread.setDaemon(true);
      thread.start();
    }
  }

  @Override
  public void close() {
    thread.interrupt();
  }

  /** Reads the file. It acts on a change only when at least two readings in a row agree. */
  void look() {
    read();
    if (sameLooks == 0 || seen.equals(handled)) {
      return;
    }
    try {
      waiting = waiting != null ? waiting : edit();
      if (waiting.stopsAny() && !replacedWhole && sameLooks < LOOKS_BEFORE_A_STOP) {
        return;
      }
      waiting.apply();
      refused = false;
    } catch (Failure bad) {
      refuse(String.valueOf(bad.getMessage()));
    } catch (RuntimeException bug) {
      LOG.error("cannot make sense of {}", file, bug);
      refuse("the log says why");
    }
    handled = seen;
  }

  private void read() {
    Object before = seen;
    Object keyBefore = fileKey;
    FileTime savedBefore = savedAt;
    try {
      seen = ConfigText.read(file);
    } catch (Failure unreadable) {
      seen = String.valueOf(unreadable.getMessage());
    }
    readAttributes();
    // The same text may pass now, as when it names a file that was missing.
    boolean savedAgain = refused && !Objects.equals(savedBefore, savedAt);
    handled = savedAgain ? null : handled;
    if (seen.equals(before) && !savedAgain) {
      sameLooks = Math.min(sameLooks + 1, LOOKS_BEFORE_A_STOP);
    } else {
      sameLooks = 0;
      waiting = null;
      replacedWhole = keyBefore != null && !Objects.equals(keyBefore, fileKey);
    }
  }

  private void readAttributes() {
    try {
      BasicFileAttributes attributes = Files.readAttributes(file, BasicFileAttributes.class);
      fileKey = attributes.fileKey();
      savedAt = attributes.lastModifiedTime();
    } catch (IOException gone) {
      fileKey = null;
      savedAt = null;
    }
  }

  private ConfiguredChannels.Edit edit() {
    if (!(seen instanceof ConfigText text)) {
      throw Failure.usage(seen.toString());
    }
    if (text.lines().stream().allMatch(String::isEmpty)) {
      throw Failure.usage(file + " is empty; if that is meant, leave a # comment in it");
    }
    return channels.edit(file, reader.apply(new ConfigFile(text)));
  }

  private void refuse(String why) {
    refused = true;
    LOG.error("edit refused, and the old settings stay: {}", Secrets.hide(why));
    String words = "A config edit was refused, and the old settings stay: " + why;
    channels.publish(List.of(Cause.CONFIG_REFUSED.says(Secrets.hide(words))));
  }

  private void follow() {
    try {
      while (true) {
        Thread.sleep(PERIOD_MILLIS);
        look();
      }
    } catch (InterruptedException closed) {
      Thread.currentThread().interrupt();
    }
  }
}
