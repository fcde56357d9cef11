package io.mendcast.input.ffmpeg;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.mendcast.input.ffmpeg.Tracks.Track;
import io.mendcast.text.Failure;
import io.mendcast.text.FileNames;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.function.UnaryOperator;

/** A file that is not MPEG-TS, which ffmpeg repacks. */
public final class Recording implements AutoCloseable {
  /** The formats that keep decoding times only, or presentation times for only some frames. */
  private static final String WITHOUT_PTS = "Input #0, (avi|asf|mpeg|mpegvideo|h264|hevc), from";

  /**
   * How far apart a file may store sound and picture of the same moment, as happens around a still
   * spell. ffmpeg holds this much in memory once a track has ended early.
   */
  private static final String INTERLEAVE_MICROS = "60000000";

  private final Path file;
  private final Ffmpeg ffmpeg;

  public Recording(Path file) {
    this("ffmpeg", file);
  }

  Recording(String program, Path file) {
    this.file = file;
    String name = FileNames.shown(file);
    String ifMissing =
        ("%s is not an MPEG-TS stream, and other formats need ffmpeg; %s, or run this where it is:"
                + " ffmpeg -i %s -c copy -f mpegts out.ts")
            .formatted(name, Ffmpeg.howToInstall(), FileNames.quoted(file));
    ffmpeg = new Ffmpeg(program, name, UnaryOperator.identity(), ifMissing);
  }

  /** Returns the file as MPEG-TS from its start, or fails with what to do instead. */
  public InputStream open() throws IOException {
    String remedy = "convert it with: " + conversion(FileNames.quoted(file));
    try (FileArgument argument = FileArgument.of(file)) {
      FfmpegInput input = FfmpegInput.file(argument.text());
      Starter starter = (with, output) -> startOnFile(with, output, remedy);
      return repack(ffmpeg, input, remedy, starter);
    }
  }

  /** Returns a recording on a server as MPEG-TS. If that fails, it may be there at the next try. */
  public static InputStream fromServer(Ffmpeg ffmpeg, FfmpegInput input, Duration silence)
      throws IOException {
    Starter starter =
        (with, output) -> {
          FfmpegRun run = ffmpeg.start(with, output);
          run.limitSilence(silence);
          if (!run.hasOutput()) {
            throw run.failure();
          }
          return run;
        };
    String remedy = "save it as FILE, and convert it with: " + conversion("FILE");
    return repack(ffmpeg, input, remedy, starter);
  }

  @Override
  public void close() {
    ffmpeg.close();
  }

  /** Fails if a file that ffmpeg could not read is text, such as a list of other things. */
  public static void refuseIfText(Path file) throws IOException {
    try (InputStream in = Files.newInputStream(file)) {
      if (Head.ofLocal(in).isText()) {
        throw Failure.usage(
            FileNames.shown(file)
                + " is not a stream, but text or a playlist; name a media file or its URL");
      }
    }
  }

  /** Returns a command that makes a file that can be sent of anything that ffmpeg plays. */
  private static String conversion(String quotedInput) {
    String output = quotedInput.contains("converted.mkv") ? "converted2.mkv" : "converted.mkv";
    return "ffmpeg -i %s -map \"0:V?\" -map \"0:a?\" -vf \"pad=ceil(iw/2)*2:ceil(ih/2)*2\""
            .formatted(quotedInput)
        + " -c:v libx264 -pix_fmt yuv420p -g 50 -c:a aac "
        + output;
  }

  /** Starts a run, and returns it once it has output. */
  private interface Starter {
    FfmpegRun start(FfmpegInput input, List<String> output) throws IOException;
  }

  /** Reads the start of a recording to learn its tracks, and then the whole of it. */
  private static InputStream repack(
      Ffmpeg ffmpeg, FfmpegInput input, String remedy, Starter starter) throws IOException {
    List<String> listing = new ArrayList<>(Tracks.COPY_ALL);
    listing.addAll(List.of("-t", "2", "-f", "framecrc", "pipe:1"));
    Tracks tracks = new Tracks();
    FfmpegLog log;
    try (FfmpegRun probe = starter.start(input, listing)) {
      new String(probe.readAllBytes(), UTF_8).lines().forEach(tracks::add);
      log = probe.log();
    }
    FfmpegVersion.require(log);
    List<Track> found = new ArrayList<>(tracks.list());
    // The concat demuxer does not pass on the mark that tells cover art from video.
    if (input.arguments().contains("concat") && found.stream().anyMatch(track -> !track.video())) {
      found.removeIf(track -> track.packets() < 2 && track.codec().matches("mjpeg|png|bmp"));
    }
    TrackPlan plan = new TrackPlan(ffmpeg, found, log, remedy);
    if (log.has(TrackPlan.TURNED) && !ffmpeg.convertsVideo()) {
      ffmpeg.warnOnce(
          ffmpeg.name()
              + " is to be shown turned, which MPEG-TS cannot say; to turn it, "
              + remedy);
    }
    boolean lacksPts = log.has(WITHOUT_PTS) || found.stream().anyMatch(Track::lacksPts);
    boolean retime = lacksPts && plan.canRetime();
    List<String> output = plan.arguments(retime, "-max_interleave_delta", INTERLEAVE_MICROS);
    FfmpegRun run = starter.start(retime ? input : input.with("-fflags", "+genpts"), output);
    return new RewrittenStream(
        run,
        retime,
        () -> {
          if (run.log().hasErrors()) {
            ffmpeg.warnOnce("ffmpeg found faults in " + ffmpeg.name() + ": " + run.reason());
            return 0;
          }
          return found.stream().anyMatch(Track::video) ? statedSeconds(log) : 0;
        });
  }

  /** Returns the length that MP4 and Matroska state, or 0. ffmpeg estimates that of others. */
  private static double statedSeconds(FfmpegLog log) {
    return log.find("Duration: (\\d+):(\\d+):([\\d.]+), start: -?0\\.")
        .filter(unused -> log.has("Input #0, (mov|matroska),") && !log.has("Estimating duration"))
        .map(
            time ->
                3600 * Double.parseDouble(time.group(1))
                    + 60 * Double.parseDouble(time.group(2))
                    + Double.parseDouble(time.group(3)))
        .orElse(0.0);
  }

  /** A file that ffmpeg has read and failed on will fail again. */
  private FfmpegRun startOnFile(FfmpegInput input, List<String> output, String remedy)
      throws IOException {
    FfmpegRun run = ffmpeg.start(input, output);
    if (run.hasOutput()) {
      return run;
    }
    FfmpegVersion.require(run.log());
    if (run.brokeDown()) {
      throw run.failure();
    }
    refuseIfText(file);
    String name = ffmpeg.name();
    if (run.log().has("not on whitelist")) {
      throw Failure.usage(name + " is in a format that is not read as it is; " + remedy);
    }
    if (output.contains("mpegts") && !run.log().has(FfmpegLog.TELLING_WARNING)) {
      throw Failure.usage(name + " cannot be repacked (" + run.reason() + "); " + remedy);
    }
    throw Failure.usage(
        "%s is not a stream: it is not MPEG-TS, and ffmpeg says: %s; check the file"
            .formatted(name, run.reason()));
  }
}
