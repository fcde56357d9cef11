package io.mendcast.input.ffmpeg;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.mendcast.testkit.Needs;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;

/** Makes tiny clips with ffmpeg, and plays them with it. */
public final class Clips {
  public static final String PICTURE = "-f lavfi -i testsrc2=s=64x48:r=25:d=2 ";
  public static final String SOUND = "-f lavfi -i sine=r=48000:d=2 ";

  /** What a player gives: each frame's checksum and time, and when and how long the sound plays. */
  public record Played(
      List<String> frames, List<Double> times, double soundStart, double soundSeconds) {}

  private Clips() {}

  /** Runs a shell command in a folder, and returns its output. */
  public static String run(Path folder, String command) throws IOException {
    Path log = Files.createTempFile(folder, "log", "");
    Process process =
        new ProcessBuilder("sh", "-c", command)
            .directory(folder.toFile())
            .redirectError(log.toFile())
            .start();
    process.getOutputStream().close();
    String output = new String(process.getInputStream().readAllBytes(), UTF_8);
    int exit = process.onExit().join().exitValue();
    assertThat(exit).as("%s: %s", command, new String(Files.readAllBytes(log), UTF_8)).isZero();
    return output;
  }

  public static Path make(Path folder, String name, String arguments) throws IOException {
    run(folder, "ffmpeg -v error " + arguments + " " + name);
    return folder.resolve(name);
  }

  public static byte[] repack(Path file) throws IOException {
    try (Recording recording = new Recording(file);
        InputStream in = recording.open()) {
      return in.readAllBytes();
    }
  }

  /** Writes a script that stands in for ffmpeg: it runs some commands, and then the real one. */
  public static String standIn(Path folder, String commands) throws IOException {
    Path script = folder.resolve("stand-in");
    Files.writeString(
        script, "#!/bin/sh\ncd " + folder + "\n" + commands + "\nexec ffmpeg \"$@\"\n");
    assertThat(script.toFile().setExecutable(true)).isTrue();
    return script.toString();
  }

  public static Played play(Path folder, byte[] ts) throws IOException {
    return play(Files.write(Files.createTempFile(folder, "sent", ".ts"), ts));
  }

  public static Played play(Path file) throws IOException {
    String command =
        "ffmpeg -v error -i %s -map '0:V:0?' -map '0:a:0?' %s passthrough -ar 8000 -f framecrc -";
    List<String> frames = new ArrayList<>();
    List<Double> times = new ArrayList<>();
    List<Double> ticks = new ArrayList<>();
    double soundStart = Double.NaN;
    double soundSeconds = 0;
    boolean hasPicture = false;
    for (String line :
        run(file.getParent(), command.formatted(file, Needs.ffmpegFpsMode())).split("\n")) {
      String[] words = line.split("[ ,:/]+");
      hasPicture |= line.equals("#media_type 0: video");
      if (line.startsWith("#tb")) {
        ticks.add(Double.parseDouble(words[2]) / Double.parseDouble(words[3]));
      } else if (!line.startsWith("#")) {
        double tick = ticks.get(Integer.parseInt(words[0]));
        if (hasPicture && words[0].equals("0")) {
          frames.add(words[5]);
          times.add(Long.parseLong(words[2]) * tick);
        } else {
          soundStart = Double.isNaN(soundStart) ? Long.parseLong(words[2]) * tick : soundStart;
          soundSeconds += Long.parseLong(words[3]) * tick;
        }
      }
    }
    return new Played(frames, times, soundStart, soundSeconds);
  }
}
