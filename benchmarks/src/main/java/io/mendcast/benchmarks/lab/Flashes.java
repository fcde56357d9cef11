package io.mendcast.benchmarks.lab;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;

/**
 * What ffmpeg sees and hears in a stream of a {@link FlashDesktop}. Times are its own, in seconds.
 *
 * @param beeps when each begins, by the times of the sound
 * @param countedBeeps the same for a player that counts samples from the first time on
 */
public record Flashes(List<Picture> pictures, List<Double> beeps, List<Double> countedBeeps) {
  private static final Pattern PICTURE =
      Pattern.compile("(?s) pts: *(\\d+) .*? s:(\\d+)x.*? mean:\\[(\\d+)");
  private static final int LIT = 128;

  /** A decoded frame, with its mean luma. */
  public record Picture(double seconds, int width, int luma) {}

  /** Decodes a file of MPEG-TS, and leaves ffmpeg's logs beside it. */
  public static Flashes of(Path stream) throws IOException, InterruptedException {
    List<Picture> pictures = new ArrayList<>();
    for (MatchResult frame :
        PICTURE.matcher(ffmpeg(stream, "-an", "-vf", "showinfo")).results().toList()) {
      pictures.add(
          new Picture(
              Long.parseLong(frame.group(1)) / 90e3,
              Integer.parseInt(frame.group(2)),
              Integer.parseInt(frame.group(3))));
    }
    return new Flashes(pictures, beeps(stream, ""), beeps(stream, "asetpts=STARTPTS+N/SR/TB,"));
  }

  /** Returns the time of the first frame of each flash. */
  public List<Double> flashes() {
    List<Double> times = new ArrayList<>();
    for (int i = 1; i < pictures.size(); i++) {
      if (pictures.get(i).luma() >= LIT && pictures.get(i - 1).luma() < LIT) {
        times.add(pictures.get(i).seconds());
      }
    }
    return times;
  }

  /** Returns by how many milliseconds each flash comes after the nearest of these beeps. */
  public List<Double> offsetsMillis(List<Double> ofBeeps) {
    List<Double> offsets = new ArrayList<>();
    for (double flash : flashes()) {
      // The stream may begin or end between the two.
      if (!ofBeeps.isEmpty()
          && flash > ofBeeps.get(0) - FlashDesktop.PERIOD_SECONDS / 2
          && flash < ofBeeps.get(ofBeeps.size() - 1) + FlashDesktop.PERIOD_SECONDS / 2) {
        offsets.add(
            ofBeeps.stream()
                .map(beep -> 1000 * (flash - beep))
                .min(Comparator.comparingDouble(Math::abs))
                .orElseThrow());
      }
    }
    return offsets;
  }

  /** The filter's own log rounds a long stream's times, so it marks short frames instead. */
  private static List<Double> beeps(Path stream, String before)
      throws IOException, InterruptedException {
    String filters =
        before
            + "asettb=1/48000,asetnsamples=48:p=0,silencedetect=n=-24dB:d=0.3,"
            + "ametadata=print:key=lavfi.silence_end";
    return Pattern.compile("frame:\\d+ +pts:(\\d+)")
        .matcher(ffmpeg(stream, "-vn", "-af", filters))
        .results()
        .map(frame -> Long.parseLong(frame.group(1)) / 48e3)
        .toList();
  }

  private static String ffmpeg(Path stream, String... options)
      throws IOException, InterruptedException {
    Path log = Path.of(stream + ".log");
    List<String> command = new ArrayList<>(List.of("ffmpeg", "-nostdin", "-nostats", "-copyts"));
    command.addAll(List.of("-i", stream.toString()));
    command.addAll(List.of(options));
    command.addAll(List.of("-f", "null", "-"));
    Process ffmpeg = new ProcessBuilder(command).redirectError(log.toFile()).start();
    if (ffmpeg.waitFor() != 0) {
      throw new IOException("ffmpeg cannot play " + stream + "; see " + log);
    }
    return Files.readString(log);
  }
}
