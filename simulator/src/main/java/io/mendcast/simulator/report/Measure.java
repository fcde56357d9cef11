package io.mendcast.simulator.report;

import java.util.Locale;

/**
 * Something that a run measures or is set to.
 *
 * @param key its name in JSON
 * @param title its name for people
 */
public record Measure(String key, String title, Unit unit) {
  public static final Measure RECEIVERS = new Measure("receivers", "receivers", Unit.COUNT);
  public static final Measure LOSS = new Measure("loss", "loss", Unit.SHARE);
  public static final Measure FRAMES_INTACT =
      new Measure("frames_intact", "frames intact", Unit.SHARE);
  public static final Measure WORST_RECEIVER =
      new Measure("worst_receiver_frames_intact", "worst receiver", Unit.SHARE);
  public static final Measure PSNR = new Measure("psnr_db", "Y-PSNR", Unit.DECIBELS);
  public static final Measure CONCEALED_PSNR =
      new Measure("concealed_psnr_db", "concealed Y-PSNR", Unit.DECIBELS);
  public static final Measure REPAIR_OVERHEAD =
      new Measure("repair_overhead", "repair bytes", Unit.SHARE);
  public static final Measure UNICAST_OVERHEAD =
      new Measure("unicast_overhead", "unicast bytes", Unit.SHARE);
  public static final Measure EXTRA_PACKETS =
      new Measure("extra_packets", "extra packets", Unit.SHARE);
  public static final Measure EXTRA_BYTES = new Measure("extra_bytes", "extra bytes", Unit.SHARE);
  public static final Measure AIRTIME = new Measure("airtime", "airtime", Unit.SHARE);
  public static final Measure FEEDBACK =
      new Measure("feedback_packets_per_second", "feedback", Unit.PER_SECOND);

  /** How a value is shown to people. JSON has it unscaled. */
  public enum Unit {
    COUNT(1, ""),
    SHARE(100, "%"),
    DECIBELS(1, " dB"),
    MILLISECONDS(1, " ms"),
    PER_SECOND(1, "/s"),
    KILOBITS(0.001, " kbit/s");

    private final double scale;
    private final String suffix;

    Unit(double scale, String suffix) {
      this.scale = scale;
      this.suffix = suffix;
    }

    /** Writes a setting as a user would, with no trailing zeros. */
    public String exact(double value) {
      return String.format(Locale.ROOT, "%.3f", value * scale).replaceAll("\\.?0+$", "") + suffix;
    }

    /** Writes a measured value, to one decimal. */
    public String rounded(double value) {
      return number(value) + suffix;
    }

    String number(double value) {
      // A share just under 100% is never rounded up to it.
      boolean nearlyAll = this == SHARE && value < 1 && value > 0.999;
      return nearlyAll ? "99.9" : String.format(Locale.ROOT, "%.1f", value * scale);
    }
  }
}
