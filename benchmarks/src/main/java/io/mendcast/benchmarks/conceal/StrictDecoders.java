package io.mendcast.benchmarks.conceal;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.common.base.Splitter;
import io.mendcast.benchmarks.lab.Toolchain;
import io.mendcast.input.ffmpeg.FfmpegVersion;
import java.io.Closeable;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;

/**
 * Two decoders that hide no fault: ffmpeg told to stop at one, and OpenH264 without concealment.
 */
public final class StrictDecoders implements Closeable {
  private static final String OPENH264 = "strict-openh264";

  /** What a decoder made of a stream. */
  public record Outcome(int frames, int errors) {}

  private final Toolchain tools;

  public StrictDecoders(Path checkout) throws IOException {
    tools = Toolchain.open(checkout);
    try {
      tools.compile(OPENH264, "g++ and libopenh264-dev", "-lopenh264");
    } catch (IOException e) {
      tools.close();
      throw e;
    }
  }

  public Outcome ffmpeg(byte[] stream) throws IOException {
    Path file = Files.write(tools.folder().resolve("stream.ts"), stream);
    // At this level it also tells of every fault that it finds in the transport stream.
    List<String> lines =
        linesOf(
            "ffmpeg",
            "-nostdin",
            "-v",
            "warning",
            "-threads",
            "1",
            "-err_detect",
            "explode",
            "-i",
            file.toString(),
            "-map",
            "0:v:0",
            FfmpegVersion.installed().fpsModeOption(),
            "passthrough",
            "-c:v",
            "wrapped_avframe",
            "-f",
            "framecrc",
            "-");
    return new Outcome(
        (int) lines.stream().filter(line -> line.startsWith("0,")).count(),
        (int)
            lines.stream().filter(line -> !line.startsWith("0,") && !line.startsWith("#")).count());
  }

  public Outcome openH264(byte[] stream) throws IOException {
    Path file = Files.write(tools.folder().resolve("stream.ts"), stream);
    Path raw = tools.folder().resolve("stream.264");
    Footage.ffmpeg(List.of("-i", file.toString()), "-map 0:v:0 -c copy -f rawvideo", raw);
    List<String> lines = linesOf(tools.program(OPENH264), raw.toString());
    String last = lines.isEmpty() ? "" : lines.get(lines.size() - 1);
    List<String> counts = Splitter.on(' ').splitToList(last);
    return last.matches("\\d+ \\d+")
        ? new Outcome(Integer.parseInt(counts.get(0)), Integer.parseInt(counts.get(1)))
        : new Outcome(0, 1);
  }

  private static List<String> linesOf(String... command) throws IOException {
    Process process = new ProcessBuilder(command).redirectErrorStream(true).start();
    return new String(process.getInputStream().readAllBytes(), UTF_8).lines().toList();
  }

  @Override
  public void close() throws IOException {
    tools.close();
  }
}
