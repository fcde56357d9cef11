package io.mendcast.benchmarks.conceal;

import static io.mendcast.codec.ts.TsFramer.PACKET_BYTES;

import com.google.common.base.Splitter;
import io.mendcast.benchmarks.lab.Shell;
import io.mendcast.codec.Retimer;
import io.mendcast.simulator.Clip;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import picocli.CommandLine.Option;

/** The clips to measure with. Those that ffmpeg makes are kept for the next run. */
final class Footage {
  private static final String REFERENCE = "clips/foreman_soccer_2m.ts";
  private static final String ANIMATION = "clips/bigbuckbunny_720p.mp4";
  private static final String X264 = " -an -c:v libx264 -threads 1 -g 30";
  private static final String AT_2M = X264 + " -b:v 2M -maxrate 2M -bufsize 1M";

  /** A file of the media folder, and how ffmpeg encodes it again. */
  private record Recipe(String source, String options) {}

  private static final Map<String, Recipe> RECIPES =
      Map.of(
          "ippp", new Recipe(REFERENCE, AT_2M + " -bf 0"),
          "sliced", new Recipe(REFERENCE, AT_2M + " -bf 0 -x264-params slice-max-size=1200"),
          "cavlc", new Recipe(REFERENCE, AT_2M + " -coder 0"),
          "720p", new Recipe(ANIMATION, AT_2M),
          "mpeg2", new Recipe(REFERENCE, "-c:v mpeg2video -threads 1 -b:v 2M -g 15 -bf 2"),
          "hevc",
              new Recipe(
                  REFERENCE,
                  "-c:v libx265 -preset ultrafast -b:v 300k -x265-params keyint=30:log-level=none"));

  private final Path checkout = Path.of(System.getProperty("mendcast.root", ".")).toAbsolutePath();

  @Option(names = "--media", description = "The folder of test streams. Default: ../shared/media.")
  private Path media = checkout.resolveSibling("shared").resolve("media");

  Path checkout() {
    return checkout;
  }

  /** Returns the names of all streams in the media folder. */
  List<String> all() throws IOException {
    try (Stream<Path> files = Files.walk(media)) {
      return files
          .map(file -> media.relativize(file).toString())
          .filter(name -> name.matches(".*\\.(ts|m2ts|mp4|264|265)"))
          .sorted()
          .toList();
    }
  }

  /** Returns MPEG-TS for "ref", the name of a recipe, or a file here or in the media folder. */
  Path file(String name) throws IOException {
    Recipe recipe = RECIPES.get(name);
    if (recipe != null) {
      return made(name, media.resolve(recipe.source()), recipe.options());
    }
    Path file =
        Files.exists(Path.of(name))
            ? Path.of(name)
            : media.resolve(name.equals("ref") ? REFERENCE : name);
    if (!Files.exists(file)) {
      throw new IOException("there is no " + file + "; give a file, or --media");
    }
    if (file.toString().endsWith("ts")) {
      return file;
    }
    return made(String.valueOf(file.getFileName()), file, "-c copy");
  }

  static Clip read(Path file) throws IOException {
    return Clip.of(Files.readAllBytes(file));
  }

  /** Runs ffmpeg with options that hold no path, between an input and an output. */
  static void ffmpeg(List<String> inputs, String options, Path output) throws IOException {
    List<String> command = new ArrayList<>(List.of("ffmpeg", "-nostdin", "-y", "-v", "error"));
    command.addAll(inputs);
    Splitter.on(' ').omitEmptyStrings().split(options).forEach(command::add);
    command.add(output.toString());
    Shell.run(command, "it needs libx264 and libx265, and a stream that it can read");
  }

  private Path made(String name, Path source, String options) throws IOException {
    Path folder = Files.createDirectories(checkout.resolve("benchmarks/target/footage"));
    Path file = folder.resolve(name + ".ts");
    if (Files.exists(file)) {
      return file;
    }
    Path partial = folder.resolve("partial.ts");
    boolean raw = source.toString().matches(".*\\.26[45]");
    ffmpeg(
        List.of("-i", source.toString()),
        options + (raw ? " -bsf:v setts=pts=N*3600+1:dts=N*3600:time_base=1/90000" : ""),
        partial);
    return raw ? Files.write(file, retimed(read(partial).bytes())) : Files.move(partial, file);
  }

  /** A raw stream has no times, so its frames get those that a sender would give them. */
  private static byte[] retimed(byte[] stream) {
    ByteArrayOutputStream out = new ByteArrayOutputStream();
    Retimer retimer = new Retimer((bytes, at) -> out.write(bytes, at, PACKET_BYTES));
    for (int at = 0; at < stream.length; at += PACKET_BYTES) {
      retimer.accept(stream, at);
    }
    retimer.finish();
    return out.toByteArray();
  }
}
