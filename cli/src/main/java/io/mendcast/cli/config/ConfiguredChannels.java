package io.mendcast.cli.config;

import static java.util.stream.Collectors.joining;

import com.google.common.collect.ArrayListMultimap;
import com.google.common.collect.ImmutableList;
import com.google.common.collect.Iterables;
import com.google.common.collect.ListMultimap;
import io.mendcast.cli.options.RoleOptions;
import io.mendcast.runtime.diagnosis.Cause;
import io.mendcast.runtime.diagnosis.Finding;
import io.mendcast.runtime.diagnosis.Journal;
import io.mendcast.runtime.lineup.Lineup;
import io.mendcast.text.Secrets;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The channels that the settings give, and what a saved file changes of them. */
public final class ConfiguredChannels {
  private static final Logger LOG = LoggerFactory.getLogger(ConfiguredChannels.class);

  /**
   * What the process gives each channel.
   *
   * @param complete gives a channel's options what no setting can, just before it is made
   * @param awaitWarmUp returns when the JVM is ready for an engine to start
   * @param awaitViewerWarmUp the same for receivers that start only when a player asks
   */
  public record Host(
      Consumer<RoleOptions> complete,
      Runnable awaitWarmUp,
      Runnable awaitViewerWarmUp,
      Journal journal) {}

  private final Host host;
  private final Lineup lineup;
  private final ChannelSettings atStart;
  private List<ConfiguredChannel> channels = new ArrayList<>();

  /** By channel, what the last edit that was taken could not change. */
  private ListMultimap<ConfiguredChannel, Finding> restarts = ArrayListMultimap.create();

  /** Takes each channel's settings, and the options that they have been checked with. */
  public ConfiguredChannels(
      List<ChannelSettings> settings, List<ChannelSettings.Parsed> parsed, Host host) {
    this.host = host;
    atStart = settings.get(0);
    for (int i = 0; i < settings.size(); i++) {
      channels.add(new ConfiguredChannel(settings.get(i), parsed.get(i), false, host));
      channels.get(i).setPosition(i + 1);
    }
    lineup = new Lineup(channels, host.journal());
  }

  public Lineup lineup() {
    return lineup;
  }

  /** Returns what a saved file would change, or fails if any of it is wrong. It changes nothing. */
  Edit edit(Path file, List<ChannelSettings> saved) {
    return new Edit(file, saved);
  }

  /** Keeps the status saying how the file differs from what runs, until the next edit. */
  void publish(List<Finding> ofAll) {
    for (ConfiguredChannel channel : channels) {
      channel.setFindings(ImmutableList.copyOf(Iterables.concat(ofAll, restarts.get(channel))));
    }
  }

  /** The steps from the running channels to those of a file. */
  final class Edit {
    private final Path file;
    private final List<ConfiguredChannel> next = new ArrayList<>();
    private final List<Runnable> steps = new ArrayList<>();
    private final ListMultimap<ConfiguredChannel, Finding> stuck = ArrayListMultimap.create();

    private Edit(Path file, List<ChannelSettings> saved) {
      this.file = file;
      Map<String, ConfiguredChannel> gone = new LinkedHashMap<>();
      channels.forEach(each -> gone.put(each.name(), each));
      List<ChannelSettings> all =
          ChannelNames.keep(channels.stream().map(ConfiguredChannel::settings).toList(), saved);
      for (ChannelSettings wanted : all) {
        ConfiguredChannel old = gone.remove(wanted.name());
        if (old == null) {
          add(wanted);
        } else {
          change(old, wanted);
        }
      }
      ConflictCheck.check(all);
      gone.values().forEach(this::remove);
      if (!atStart
          .values(ChannelSettings.STATUS)
          .equals(all.get(0).values(ChannelSettings.STATUS))) {
        all.get(0).parseLive();
        needsRestart(next, ChannelSettings.STATUS + " has changed in " + file);
      }
    }

    /** Tells whether it stops a channel, for good or to start it again. */
    boolean stopsAny() {
      return !next.containsAll(channels);
    }

    void apply() {
      if (steps.isEmpty() && next.equals(channels)) {
        LOG.info("{} changes no setting in effect; flags and variables beat it", file);
      } else if (steps.isEmpty()) {
        LOG.info("the channels are listed in their new order");
      }
      steps.forEach(Runnable::run);
      for (int i = 0; i < next.size(); i++) {
        next.get(i).setPosition(i + 1);
      }
      channels = next;
      restarts = stuck;
      publish(List.of());
      lineup.change(next);
    }

    private void add(ChannelSettings wanted) {
      if (wanted.role().equals(Role.SHARE)) {
        wanted.parseLive();
        needsRestart(channels, wanted.label() + "it is new");
      } else {
        start(wanted, "starting, since it is new in " + file);
      }
    }

    private void remove(ConfiguredChannel old) {
      String label = old.settings().label();
      if (old.settings().role().equals(Role.SHARE)) {
        next.add(old);
        needsRestart(List.of(old), label + "it is gone");
      } else {
        steps.add(() -> LOG.info("{}stopping, since {} no longer has it", label, file));
      }
    }

    private void change(ConfiguredChannel channel, ChannelSettings wanted) {
      ChannelSettings old = channel.settings();
      List<SettingDefinition> changed =
          old.differences(wanted).stream()
              .filter(setting -> !setting.key().equals(ChannelSettings.STATUS))
              .toList();
      String fixed =
          changed.stream()
              .filter(setting -> !setting.isReloadable())
              .map(SettingDefinition::key)
              .collect(joining(", "));
      String why = fixed + (fixed.contains(",") ? " have" : " has") + " changed in " + file;
      if (!fixed.isEmpty() && channel.canStartAgain()) {
        ConfiguredChannel replacement = start(wanted, "restarting, since " + why);
        if (channel.isOnAir()) {
          replacement.checkHost();
        }
        return;
      }
      next.add(channel);
      if (!changed.isEmpty()) {
        wanted.parseLive();
        changeLive(channel, old.withReloadableFrom(wanted));
      }
      if (!fixed.isEmpty()) {
        needsRestart(List.of(channel), old.label() + why);
      }
    }

    private ConfiguredChannel start(ChannelSettings wanted, String words) {
      ChannelSettings.Parsed parsed = wanted.parse();
      ConfiguredChannel channel = new ConfiguredChannel(wanted, parsed, true, host);
      next.add(channel);
      steps.add(parsed.log()::apply);
      steps.add(() -> LOG.info("{}{}", wanted.label(), words));
      return channel;
    }

    private void changeLive(ConfiguredChannel channel, ChannelSettings now) {
      steps.add(now.parseLive().log()::apply);
      steps.add(() -> channel.reconfigure(now));
      for (SettingDefinition setting : channel.settings().differences(now)) {
        String value = String.join(", ", now.values(setting));
        String source = now.states(setting.key()) ? "" : " (" + now.source(setting.key()) + ")";
        String shown = Secrets.hide(value.isEmpty() ? "not set" : value);
        steps.add(() -> LOG.info("{}{} is now {}{}", now.label(), setting.key(), shown, source));
      }
    }

    /** Logs a change that cannot be made now, and notes it for the status of some channels. */
    private void needsRestart(List<ConfiguredChannel> concerned, String what) {
      String line = what + ", which needs a restart";
      steps.add(() -> LOG.warn("{}", line));
      concerned.forEach(
          each -> stuck.put(each, Cause.RESTART_NEEDED.says("After a config edit, " + line)));
    }
  }
}
