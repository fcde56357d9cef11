package io.mendcast.benchmarks.encode;

import com.google.common.base.Splitter;
import com.google.common.collect.Iterables;
import io.mendcast.simulator.picture.SourceVideo;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import picocli.CommandLine.Option;

/** The pictures to encode, all at 30 a second. */
final class Sources {
  private static final String FOREMAN = "clips/foreman_cif_hq.264";
  private static final String REFERENCE = "clips/foreman_soccer_2m.ts";
  private static final String BUS = "clips/bus_cif.mp4";

  /** The first picture stays, and the clip plays in a corner of it. */
  private static final String STILL_WITH_INSET =
      "split[a][b];[a]trim=end_frame=1,loop=299:1,setpts=N/30/TB[still];[b]scale=88:72[inset];[still][inset]overlay=256:208";

  /** A page of text that changes every 7 s, and the speaker in a corner. */
  private static final String LECTURE =
      "color=white:640x360:30:20,drawtext=textfile='%s':expansion=none:fontsize=18:line_spacing=6:x=0:y=-200-360*floor(t/7)[slide];"
          + "[0]scale=128:104,loop=1:300,setpts=N/30/TB[speaker];[slide][speaker]overlay=504:248:shortest=1";

  /** A 1080p page that is full of text, with the size of its letters. */
  private static final String SLIDE =
      "color=white:1920x1080:30:%s,drawtext=textfile='%s':expansion=none:fontsize=%d:line_spacing=4:x=20:y=10";

  /** A speaker in the corner of a slide, who plays forwards and then backwards. */
  private static final String SPEAKER =
      "[slide];[0]trim=end_frame=30,split[a][b];[b]reverse[c];[a][c]concat,setpts=N/30/TB[speaker];[slide][speaker]overlay=1548:772:shortest=1";

  /** A line of 1,920 pixels holds about so many letters of size 1. */
  private static final int LINE_LETTERS = 3500;

  private final Path checkout = Path.of(System.getProperty("mendcast.root", ".")).toAbsolutePath();

  @Option(names = "--shared", description = "Holds media and wifi-traces. Default: ../shared.")
  private Path shared = checkout.resolveSibling("shared");

  Path checkout() {
    return checkout;
  }

  /** Returns the losses of a Wi-Fi room. */
  Path room(String name) {
    return shared.resolve("wifi-traces/room_" + name + ".txt");
  }

  /** Opens foreman, soccer, bus, static, lecture, or a file. */
  SourceVideo open(String name) throws IOException {
    return switch (name) {
      case "foreman" -> made(FOREMAN, "null");
      case "soccer" -> made(REFERENCE, "trim=start_frame=300,setpts=N/30/TB");
      case "bus" -> made(BUS, "null");
      case "static" -> made(FOREMAN, STILL_WITH_INSET);
      case "lecture" -> made(FOREMAN, LECTURE.formatted(checkout.resolve("LICENSE")));
      default -> SourceVideo.of(Path.of(name), Duration.ofSeconds(20));
    };
  }

  /** Makes a slide of the licence's text, with letters of so many pixels. */
  SourceVideo slide(int letterSize, boolean speaker) throws IOException {
    String words = Files.readString(checkout.resolve("LICENSE")).replaceAll("\\s+", " ").repeat(4);
    Path text = Files.createTempFile("mendcast-slide", ".txt");
    try {
      Files.write(
          text,
          Iterables.limit(
              Splitter.fixedLength(LINE_LETTERS / letterSize).split(words), 1080 / letterSize));
      String slide = SLIDE.formatted(speaker ? "2" : "0.03", text, letterSize);
      return speaker
          ? made(FOREMAN, slide + SPEAKER)
          : SourceVideo.made(List.of("-f", "lavfi", "-i", slide));
    } finally {
      Files.delete(text);
    }
  }

  /** Splits arguments that hold no path. */
  static List<String> words(String arguments) {
    return Splitter.on(' ').omitEmptyStrings().splitToList(arguments);
  }

  private SourceVideo made(String clip, String filters) throws IOException {
    Path file = shared.resolve("media").resolve(clip).toAbsolutePath();
    if (!Files.exists(file)) {
      throw new IOException("there is no " + file + "; give a file, or --shared");
    }
    List<String> arguments = new ArrayList<>(words("-r 30 -i"));
    arguments.addAll(List.of(file.toString(), "-filter_complex", filters, "-r", "30"));
    return SourceVideo.made(arguments);
  }
}
