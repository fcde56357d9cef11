package io.mendcast.input.capture.source;

import io.mendcast.encoder.settings.PictureFormat;
import io.mendcast.input.ffmpeg.FfmpegLog;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/** What ffmpeg makes of a source: pictures of one format that hardware decodes, and stereo AAC. */
public final class Conversion {
  /** Samples a second. */
  public static final int SAMPLE_RATE = 48_000;

  /** All times are made later by this, since NUT has no negative ones, which AAC begins with. */
  static final int ADDED_SECONDS = 10;

  static final String PALE =
      "has a high dynamic range, which is not kept; its colours will look pale";

  /** The limits of level 4.1, for a frame and for a second (H.264, table A-1). */
  private static final int MAX_MACROBLOCKS = 8192;

  private static final int MAX_MACROBLOCK_RATE = 245_760;
  private static final double MAX_FRAME_RATE = 120;
  private static final int MIN_SIDE = 16;

  /** A slower source gets a multiple of its rate, which leaves slots to repeat a picture in. */
  private static final double MIN_FRAME_RATE = 10;

  /** Sound gets about this share of the stream, in steps of 8 kbit/s, between the two limits. */
  private static final double SOUND_SHARE = 0.1;

  private static final int MIN_SOUND_RATE = 24_000;
  private static final int MAX_SOUND_RATE = 128_000;

  /** Data tracks may take this share of the stream. */
  private static final double DATA_SHARE = 0.25;

  /** An index would grow for ever, and a buffer would copy each picture once more. */
  private static final String NUT =
      "-output_ts_offset "
          + ADDED_SECONDS
          + " -map_metadata -1 -map_chapters -1 -write_index 0 -avioflags direct"
          + " -flush_packets 1 -f nut pipe:1";

  /** Tracks that ffmpeg converts in parallel, as fast as it can, get up to about 2 s apart. */
  private static final double PARALLEL_SKEW_SECONDS = 4;

  /** Raw pictures take at most this much memory while they wait for sound that may never come. */
  private static final double MAX_WAITING_BYTES = 256e6;

  /**
   * Holds a sound card's samples to their timestamps. It stretches them by up to 0.5%, which nobody
   * hears and no card drifts by. An error of over 40 ms is cut out or filled at once.
   */
  private static final String RESAMPLER =
      "aresample=" + SAMPLE_RATE + ":async=240:min_hard_comp=0.04";

  private final SourceFormat source;
  private final PictureFormat format;
  private final int soundRate;
  private final double dataRate;

  /** One picture in so many is kept. */
  private final int thinning;

  private final boolean tooFast;
  private final int framesApart;

  /** Plans for a stream of at most {@code bitrate} bit/s. */
  public Conversion(SourceFormat source, double bitrate) {
    this(source, bitrate, Double.POSITIVE_INFINITY);
  }

  /** The same, for a user who wants no more than so many pictures a second. */
  public Conversion(SourceFormat source, double bitrate, double maxFrameRate) {
    this.source = source;
    double scale = scale(source.width(), source.height());
    int width = side(source.width(), scale);
    int height = side(source.height(), scale);
    double fastest =
        Math.min(MAX_FRAME_RATE, (double) MAX_MACROBLOCK_RATE / macroblocks(width, height));
    tooFast = Math.min(source.frameRate(), maxFrameRate) > fastest;
    // A camera's rate is seldom a round one.
    thinning = (int) Math.ceil(source.frameRate() / Math.min(fastest, 1.01 * maxFrameRate));
    double rate = source.frameRate() / thinning;
    framesApart = (int) Math.ceil(MIN_FRAME_RATE / rate);
    rate *= framesApart;
    format = new PictureFormat(width, height, rate, source.pixelAspect());
    int share = 8000 * (int) (bitrate * SOUND_SHARE / 8000);
    soundRate = Math.max(MIN_SOUND_RATE, Math.min(MAX_SOUND_RATE, share));
    dataRate = DATA_SHARE * bitrate;
  }

  public PictureFormat format() {
    return format;
  }

  /** Returns how many frames of the format there are for each picture of the source. */
  public int framesApart() {
    return framesApart;
  }

  /** Returns the format that the source began with. */
  SourceFormat source() {
    return source;
  }

  /** Returns the most bit/s that data tracks may take. */
  double dataRate() {
    return dataRate;
  }

  /** Tells whether pictures of two formats pass the same filters. */
  boolean treatsAlike(SourceFormat one, SourceFormat other) {
    return filters(one).equals(filters(other));
  }

  /** Tells whether the source lists sound at its start. */
  public boolean hasSound() {
    return source.sound();
  }

  /** Says what the encoder gets. */
  public String summary() {
    return describe(format.width(), format.height(), format.frameRate() / framesApart)
        + (hasSound() ? ", with sound at " + soundRate / 1000 + " kbit/s" : ", without sound");
  }

  /** Says what viewers lose of the source, each as the rest of a sentence about it. */
  public List<String> losses() {
    List<String> losses = new ArrayList<>();
    if (tooFast || format.width() < source.width() - 1) {
      losses.add(
          "is %s, which is more than hardware decodes (H.264 level 4.1); it is sent as %s"
              .formatted(
                  describe(source.width(), source.height(), source.frameRate()),
                  describe(format.width(), format.height(), format.frameRate())));
    }
    if (source.highDynamicRange()) {
      losses.add(PALE);
    }
    return losses;
  }

  /**
   * Returns ffmpeg's arguments for the output.
   *
   * @param expected what the pictures are now like
   * @param soundTrack null for none
   * @param skew how long pictures and sound wait for each other, to come out in order of time
   */
  List<String> arguments(
      String pictureTrack, SourceFormat expected, @Nullable String soundTrack, Duration skew) {
    List<String> arguments =
        new ArrayList<>(List.of("-map", pictureTrack, "-vf", filters(expected)));
    String options = "-c:v rawvideo -threads 1 -enc_time_base:v 1:90000";
    if (soundTrack != null) {
      arguments.addAll(List.of("-map", soundTrack));
      options += " " + aac();
    }
    options += " -max_interleave_delta " + skew.toNanos() / 1000;
    arguments.addAll(List.of((options + " " + NUT).split(" ")));
    return arguments;
  }

  /** Returns a skew that also allows for a recording's tracks being converted in parallel. */
  Duration widened(Duration skew) {
    double bytesASecond = format.bytes() * format.frameRate() / framesApart;
    double seconds = Math.min(PARALLEL_SKEW_SECONDS, MAX_WAITING_BYTES / bytesASecond);
    return Duration.ofMillis(Math.max(skew.toMillis(), Math.round(1000 * seconds)));
  }

  /** Returns ffmpeg's arguments for the output of a {@link SoundSource}. */
  List<String> soundArguments() {
    return List.of(("-af " + RESAMPLER + " " + aac() + " " + NUT).split(" "));
  }

  private String aac() {
    return "-c:a aac -ac 2 -ar " + SAMPLE_RATE + " -b:a " + soundRate;
  }

  private String filters(SourceFormat expected) {
    List<String> filters = new ArrayList<>(List.of(FfmpegLog.PICTURE_FILTER + "=checksum=0"));
    if (expected.interlaced()) {
      filters.add("yadif=deint=interlaced");
    }
    if (thinning > 1) {
      // Unlike the fps filter, this holds no picture back. It allows for uneven timestamps.
      double gapSeconds = (thinning - 0.4) / source.frameRate();
      filters.add(text("select='not(between(t-prev_selected_t,0,%f))'", gapSeconds));
    }
    filters.add("crop='max(2,iw-mod(iw,2))':'max(2,ih-mod(ih,2))':0:0");
    // A picture that changes its shape later gets black bars.
    filters.add(
        text(
                "scale=w='2*max(1,round(min(%1$d,%2$d*dar/%3$f)/2))'"
                    + ":h='2*max(1,round(min(%2$d,%1$d*%3$f/dar)/2))'",
                format.width(), format.height(), format.pixelAspect())
            + colours(expected));
    filters.add("format=yuv420p");
    filters.add(text("pad=%d:%d:-1:-1", format.width(), format.height()));
    return String.join(",", filters);
  }

  /** Names only what must change, since any of these options makes ffmpeg copy each picture. */
  private String colours(SourceFormat expected) {
    String wanted = SourceFormat.usualMatrix(format.height());
    String options = expected.fullRange() ? ":in_range=pc:out_range=tv" : "";
    if (expected.matrix().equals(wanted)) {
      return options;
    }
    if (!expected.matrix().equals(SourceFormat.RGB)) {
      options += ":in_color_matrix=" + expected.matrix();
    }
    return options + ":out_color_matrix=" + wanted;
  }

  private static double scale(int width, int height) {
    if (fits(width, height, 1)) {
      return 1;
    }
    // First the size that players know best, upright or on its side.
    double fullHd = Math.min(1920.0 / Math.max(width, height), 1080.0 / Math.min(width, height));
    double scale = Math.min(1, Math.max(fullHd, 1080.0 / Math.min(width, height)));
    while (!fits(width, height, scale)) {
      scale = Math.max(fullHd, scale * 0.99);
    }
    return scale;
  }

  private static boolean fits(int width, int height, double scale) {
    return Math.max(side(width, scale), side(height, scale)) <= PictureFormat.MAX_SIDE
        && macroblocks(side(width, scale), side(height, scale)) <= MAX_MACROBLOCKS;
  }

  private static int side(int length, double scale) {
    return Math.max(MIN_SIDE, (int) Math.round(length * scale) / 2 * 2);
  }

  private static int macroblocks(int width, int height) {
    return ((width + 15) / 16) * ((height + 15) / 16);
  }

  private static String describe(int width, int height, double rate) {
    String perSecond = text("%.2f", rate).replaceFirst("\\.?0+$", "");
    return text("%dx%d at %s frames a second", width, height, perSecond);
  }

  @SuppressWarnings("AnnotateFormatMethod")
  private static String text(String pattern, Object... values) {
    return String.format(Locale.ROOT, pattern, values);
  }
}
