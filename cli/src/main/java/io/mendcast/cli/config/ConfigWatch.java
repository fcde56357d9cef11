package io.mendcast.cli.config;

import com.google.common.collect.ArrayListMultimap;
import com.google.common.collect.ImmutableList;
import com.google.common.collect.Iterables;
import com.google.common.collect.ListMultimap;
import io.mendcast.runtime.channel.Channel;
import io.mendcast.runtime.channel.ChannelRunner;
import io.mendcast.runtime.diagnosis.Cause;
import io.mendcast.runtime.diagnosis.Finding;
import io.mendcast.runtime.diagnosis.Journal;
import io.mendcast.text.Failure;
import io.mendcast.text.Secrets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Function;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Hands the reloadable settings of a saved config file to the running channels. It polls the
 * content, which works however the file is saved: in place, by a rename or through a changed
 * symlink.
 */
public final class ConfigWatch implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(ConfigWatch.class);
  private static final long PERIOD_MILLIS = 250;

  private final Path file;
  private final Function<ConfigFile, List<ChannelSettings>> reader;
  private final List<ChannelRunner> channels;
  private final Journal journal;
  private final Map<String, ChannelSettings> inEffect = new ConcurrentHashMap<>();
  private final Thread thread = new Thread(this::follow, "config");

  /** By channel, what the last edit that was taken could not change. */
  private final ListMultimap<String, Finding> restarts = ArrayListMultimap.create();

  /** What the last look found: the file's text, or the reason why it cannot be read. */
  private Object seen;

  /** The last such finding that was acted on. */
  private Object handled;

  /** The channels run with {@code settings}, which {@code reader} made of {@code text}. */
  public ConfigWatch(
      ConfigText text,
      Function<ConfigFile, List<ChannelSettings>> reader,
      List<ChannelSettings> settings,
      List<ChannelRunner> channels,
      Journal journal) {
    this.file = text.file();
    this.reader = reader;
    this.channels = channels;
    this.journal = journal;
    settings.forEach(each -> inEffect.put(each.name(), each));
    seen = text;
    handled = text;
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

  /**
   * Reads the file. It acts on a change only when two readings in a row agree, so that it ignores a
   * file that is half saved.
   */
  void look() {
    Object before = seen;
    try {
      seen = ConfigText.read(file);
    } catch (Failure unreadable) {
      seen = String.valueOf(unreadable.getMessage());
    }
    if (!seen.equals(before) || seen.equals(handled)) {
      return;
    }
    handled = seen;
    try {
      if (!(seen instanceof ConfigText text)) {
        throw Failure.usage(seen.toString());
      }
      takeOver(reader.apply(new ConfigFile(text)));
      publish(List.of());
    } catch (Failure bad) {
      LOG.error("edit refused, and the old settings stay: {}", bad.getMessage());
      String words = "A config edit was refused, and the old settings stay: " + bad.getMessage();
      publish(List.of(Cause.CONFIG_REFUSED.says(Secrets.hide(words))));
    }
  }

  /** Keeps the status saying how the file differs from what runs, until the next edit. */
  private void publish(List<Finding> ofAll) {
    for (String name : inEffect.keySet()) {
      journal.setFindings(name, ImmutableList.copyOf(Iterables.concat(ofAll, restarts.get(name))));
    }
  }

  /** Logs a change that cannot be made now, and notes it for the status of some channels. */
  private void needsRestart(Set<String> names, ChannelSettings changed, String what) {
    String line = changed.label() + what + ", which needs a restart";
    LOG.warn("{}", line);
    names.forEach(
        name -> restarts.put(name, Cause.RESTART_NEEDED.says("After a config edit, " + line)));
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

  /** Changes nothing unless the whole file is valid. */
  private void takeOver(List<ChannelSettings> saved) {
    saved.forEach(each -> parse(each));
    ConflictCheck.check(saved);
    List<Runnable> changes = new ArrayList<>();
    for (ChannelSettings wanted : saved) {
      ChannelSettings old = inEffect.get(wanted.name());
      if (old == null) {
        changes.add(() -> needsRestart(inEffect.keySet(), wanted, "it is new"));
      } else if (!old.differences(wanted).isEmpty()) {
        ChannelSettings.Parsed parsed = parse(old.withReloadableFrom(wanted));
        changes.add(() -> change(old, wanted, parsed));
      }
    }
    for (ChannelSettings old : inEffect.values()) {
      if (saved.stream().noneMatch(each -> each.name().equals(old.name()))) {
        changes.add(() -> needsRestart(Set.of(old.name()), old, "it is gone"));
      }
    }
    if (changes.isEmpty()) {
      LOG.info("{} changes no setting in effect; flags and variables beat it", file);
    }
    restarts.clear();
    changes.forEach(Runnable::run);
  }

  /** The keys follow their own file, which may be a pipe that can be read only once. */
  private static ChannelSettings.Parsed parse(ChannelSettings settings) {
    return settings.without(ChannelSettings.KEY_FILE).parse();
  }

  /**
   * A channel that has waited for a name gets the newest settings, however many edits it missed.
   */
  private synchronized void reconfigure(String name, Channel channel) {
    parse(Objects.requireNonNull(inEffect.get(name))).options().reconfigure(channel);
  }

  private void change(ChannelSettings old, ChannelSettings wanted, ChannelSettings.Parsed parsed) {
    ChannelSettings now = old.withReloadableFrom(wanted);
    inEffect.put(old.name(), now);
    parsed.log().apply();
    channels.stream()
        .filter(channel -> channel.name().equals(old.name()))
        .forEach(channel -> channel.withChannel(made -> reconfigure(old.name(), made)));
    for (SettingDefinition setting : old.differences(now)) {
      String value = String.join(", ", now.values(setting));
      String source = now.states(setting.key()) ? "" : " (" + now.source(setting.key()) + ")";
      LOG.info("{}{} is now {}{}", old.label(), setting.key(), value, source);
    }
    for (SettingDefinition setting : now.differences(wanted)) {
      if (!setting.isReloadable()) {
        needsRestart(Set.of(old.name()), old, setting.key() + " has changed in " + file);
      }
    }
  }
}
