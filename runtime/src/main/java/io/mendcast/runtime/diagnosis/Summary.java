package io.mendcast.runtime.diagnosis;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;

/** All channels of a process in one line, which names those that are not well. */
public record Summary(Level level, String text) {
  /** Channels that only wait are named up to this many. Those with a problem are all named. */
  private static final int NAMED_WAITING = 5;

  /** The diagnosis of an only channel is its own summary. */
  public static Summary of(List<ChannelStatus> channels) {
    List<Level> levels = channels.stream().map(each -> each.diagnosis().level()).toList();
    Level worst = levels.stream().max(Comparator.naturalOrder()).orElse(Level.GOOD);
    int all = channels.size();
    if (all == 1) {
      return new Summary(worst, channels.get(0).diagnosis().text());
    }
    Map<Cause, List<String>> names = new EnumMap<>(Cause.class);
    for (ChannelStatus channel : channels) {
      for (Cause cause : channel.diagnosis().mainCauses()) {
        names.computeIfAbsent(cause, first -> new ArrayList<>()).add(quoted(channel.name()));
      }
    }
    StringBuilder text = new StringBuilder(count(levels, worst));
    names.forEach(
        (cause, some) -> {
          if (cause.level() != Level.GOOD) {
            int most = cause.level().isProblem() ? all : NAMED_WAITING;
            String which = some.size() == all ? "all" : Words.list(some, some.size(), most);
            String label = cause.label();
            text.append(" ").append(Character.toUpperCase(label.charAt(0)));
            text.append(label.substring(1)).append(": ").append(which).append(".");
          }
        });
    return new Summary(worst, text.toString());
  }

  /** A comma in a name would pass for the end of it. */
  private static String quoted(String name) {
    return name.contains(",") ? '"' + name + '"' : name;
  }

  private static String count(List<Level> levels, Level worst) {
    if (worst == Level.GOOD) {
      return "All " + levels.size() + " channels are well.";
    }
    long many = levels.stream().filter(each -> each == worst || each.isProblem()).count();
    String verb =
        worst.isProblem()
            ? (many == 1 ? "needs attention" : "need attention")
            : (many == 1 ? "is waiting" : "are waiting");
    return many + " of " + levels.size() + " channels " + verb + ".";
  }
}
