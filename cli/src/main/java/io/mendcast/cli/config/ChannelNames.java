package io.mendcast.cli.config;

import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.BiPredicate;

/**
 * Finds the running channels in a saved file. One with a name is known by it. One without is called
 * by its place, which an edit may shift, so it is known by its settings and keeps its number.
 */
final class ChannelNames {
  /** What makes two channels the same, surest first. */
  private static final List<BiPredicate<ChannelSettings, ChannelSettings>> LIKENESSES =
      List.of(
          (a, b) -> a.differences(b).isEmpty(),
          (a, b) -> a.differences(b).stream().allMatch(SettingDefinition::isReloadable),
          (a, b) -> a.states("group") && a.values("group").equals(b.values("group")));

  private ChannelNames() {}

  /** Returns the saved channels, each with the name that it is to run under. */
  static List<ChannelSettings> keep(List<ChannelSettings> running, List<ChannelSettings> saved) {
    Set<String> taken = new TreeSet<>(String.CASE_INSENSITIVE_ORDER);
    List<Integer> open = new ArrayList<>();
    for (int i = 0; i < saved.size(); i++) {
      if (saved.get(i).numbered()) {
        open.add(i);
      } else {
        taken.add(saved.get(i).name());
      }
    }
    List<ChannelSettings> named = new ArrayList<>(saved);
    for (BiPredicate<ChannelSettings, ChannelSettings> alike : LIKENESSES) {
      for (Integer place : List.copyOf(open)) {
        for (ChannelSettings old : running) {
          if (old.numbered() && alike.test(old, saved.get(place)) && taken.add(old.name())) {
            named.set(place, saved.get(place).renamed(old.name()));
            open.remove(place);
            break;
          }
        }
      }
    }
    for (int place : open) {
      int number = Integer.parseInt(saved.get(place).name());
      while (!taken.add(String.valueOf(number))) {
        number++;
      }
      named.set(place, saved.get(place).renamed(String.valueOf(number)));
    }
    return named;
  }
}
