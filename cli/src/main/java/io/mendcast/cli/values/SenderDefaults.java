package io.mendcast.cli.values;

import io.mendcast.sender.settings.SenderSettings;
import io.mendcast.sender.settings.Weights;
import io.mendcast.text.Spelling;
import java.util.ListResourceBundle;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Model.OptionSpec;

/**
 * The sender's defaults as a user would write them, for the help and for {@code mendcast config}. A
 * description quotes one as <code>${bundle:default--latency}</code>. The options have no {@code
 * defaultValue}, since a value that picocli fills in would look as if the user had stated it.
 */
public final class SenderDefaults extends ListResourceBundle {
  static final SenderDefaults BUNDLE = new SenderDefaults();

  private SenderDefaults() {}

  /** Returns the default of an option, or null if it is not the sender's or has none. */
  public static @Nullable String of(OptionSpec option) {
    String key = "default" + option.longestName();
    return BUNDLE.containsKey(key) ? BUNDLE.getString(key) : null;
  }

  @Override
  protected Object[][] getContents() {
    return new Object[][] {
      {"default--latency", Values.spelling(SenderSettings.DEFAULT_LATENCY)},
      {"default--repair-budget", Values.percent(SenderSettings.DEFAULT_REPAIR_BUDGET)},
      {"default--unicast-budget", OrAuto.AUTO},
      {"default--scheme", Spelling.of(SenderSettings.DEFAULT_SCHEME)},
      {"default--objective", Spelling.of(SenderSettings.DEFAULT_OBJECTIVE)},
      {"default--feedback-share", Values.percent(SenderSettings.DEFAULT_FEEDBACK_SHARE)},
      {"default--assume-loss", Values.percent(SenderSettings.DEFAULT_ASSUMED_LOSS)},
      {"default--assume-burst", Values.plain(SenderSettings.DEFAULT_ASSUMED_BURST)},
      {"default--mtu", Values.plain(SenderSettings.DEFAULT_MTU)},
      {"default--audio-weight", Values.plain(Weights.DEFAULT.audio())},
      {"default--table-weight", Values.plain(Weights.DEFAULT.tables())},
      {"default--parameter-set-weight", Values.plain(Weights.DEFAULT.parameterSets())},
      {"default--scte35-weight", Values.plain(Weights.DEFAULT.splice())},
    };
  }
}
