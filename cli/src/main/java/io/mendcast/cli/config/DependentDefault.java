package io.mendcast.cli.config;

import io.mendcast.cli.values.OrAuto;
import io.mendcast.cli.values.Values;
import io.mendcast.selection.Scheme;
import io.mendcast.sender.settings.SenderSettings;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A default of the sender that follows from another setting. It is only shown and compared: {@link
 * SenderSettings.Builder#build} decides, and a test holds the two together.
 *
 * @param cause the key of that other setting
 */
record DependentDefault(String value, String cause) {
  private static final String REPAIR_BUDGET = "repair-budget";
  private static final String UNICAST_BUDGET = "unicast-budget";

  /** Returns the default of a key, if the stated settings make it other than the usual one. */
  static Optional<DependentDefault> of(String key, ChannelSettings settings) {
    return Optional.ofNullable(
        switch (key) {
          case "latency" -> latency(settings);
          case UNICAST_BUDGET -> unicastBudget(settings);
          case "compact" ->
              settings.states("name") && !settings.states("group")
                  ? new DependentDefault("true", "name")
                  : null;
          default -> null;
        });
  }

  /**
   * Tells whether no value says the same as leaving the key out. An encoder's repair goes beyond
   * the default budget only while none is stated. A stated unicast budget of 0% rules out copies of
   * the stream too, and a default one only top-ups.
   */
  static boolean hasNoSpelling(String key, ChannelSettings settings) {
    return !settings.states(key)
        && ((key.equals(REPAIR_BUDGET) && isEncoded(settings))
            || (key.equals(UNICAST_BUDGET) && unicastBudget(settings) != null));
  }

  /** Tells whether stating a key changes what the sender does, even with its default value. */
  static boolean countsIfStated(String key) {
    return key.equals(REPAIR_BUDGET) || key.equals(UNICAST_BUDGET);
  }

  private static @Nullable DependentDefault latency(ChannelSettings settings) {
    if (!isEncoded(settings)) {
      return null;
    }
    String fixed = Values.spelling(SenderSettings.DEFAULT_ENCODED_LATENCY);
    return new DependentDefault(
        isOneWay(settings) ? fixed : OrAuto.AUTO,
        settings.role() == Role.SHARE ? "share" : "encode");
  }

  private static @Nullable DependentDefault unicastBudget(ChannelSettings settings) {
    if (isOneWay(settings)) {
      return new DependentDefault("0%", "no-feedback");
    }
    if (settings.states(REPAIR_BUDGET)) {
      return new DependentDefault("0%", REPAIR_BUDGET);
    }
    List<String> scheme = settings.values("scheme");
    boolean isBaseline =
        Stream.of(Scheme.values())
            .anyMatch(each -> !each.selectsSubsets() && scheme.contains(each.label()));
    return isBaseline ? new DependentDefault("0%", "scheme") : null;
  }

  private static boolean isEncoded(ChannelSettings settings) {
    return settings.states("encode") || settings.role() == Role.SHARE;
  }

  private static boolean isOneWay(ChannelSettings settings) {
    return settings.values("no-feedback").contains("true");
  }
}
