package io.mendcast.benchmarks.lab;

import static java.nio.file.StandardOpenOption.APPEND;
import static java.nio.file.StandardOpenOption.CREATE;

import com.google.common.io.Resources;
import io.mendcast.testkit.Browser;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/** Other people's players, which play one HLS stream side by side, with their own defaults. */
public final class HlsPlayers implements AutoCloseable {
  private static final String HLS_JS = "META-INF/resources/webjars/hls.js/1.4.12/dist/hls.min.js";

  private static final String PAGE =
      """
      <video muted autoplay></video><script src="hls.js"></script><script>
      const lines = [], log = (...words) => lines.push(new Date().toISOString() + words.join(" "));
      const hls = new Hls({ debug: { log, info: log, warn: log, error: log, debug() {} } });
      window.takeLines = () => lines.splice(0).map((line) => line + "\\n").join("");
      hls.loadSource("%s");
      hls.attachMedia(document.querySelector("video"));
      </script>
      """;

  /** Like a screen, it keeps time and drops what is late. It prints a line for each frame. */
  private static final String SCREEN = "fakesink sync=true max-lateness=500000000 silent=false";

  private final Host host;
  private final String url;
  private final Path folder;
  private final Browser browser;
  private final LabProcess gstreamer;
  private final LabProcess ffplay;
  private LabProcess ffmpeg;
  private int ffmpegStarts;
  private long earlierFfmpegFrames;

  /** The variable HLS_JS may name another build of hls.js than the benchmarks' own. */
  public HlsPlayers(Host host, String url, Path folder) throws IOException {
    this.host = host;
    this.url = url;
    this.folder = folder;
    String other = System.getenv("HLS_JS");
    Files.write(
        folder.resolve("hls.js"),
        other == null
            ? Resources.toByteArray(Resources.getResource(HLS_JS))
            : Files.readAllBytes(Path.of(other)));
    Path page = Files.writeString(folder.resolve("hls.html"), PAGE.formatted(url));
    browser = Browser.start(host.entering(), folder.resolve("profile"));
    browser.open(page.toUri().toString());
    gstreamer =
        start(
            "playbin3",
            "gst-launch-1.0",
            "-v",
            "playbin3",
            "uri=" + url,
            "video-sink=" + SCREEN,
            "audio-sink=fakesink sync=true");
    String blind = "SDL_VIDEODRIVER=dummy SDL_AUDIODRIVER=dummy ffplay -nostats -vf showinfo ";
    ffplay = start("ffplay", (blind + url).split(" "));
    ffmpeg = startFfmpeg();
  }

  /** Returns how many frames each player has put out so far, by its name. */
  public Map<String, Long> frames() throws IOException {
    Map<String, Long> frames = new LinkedHashMap<>();
    frames.put("ffmpeg", earlierFfmpegFrames + ffmpegFrames());
    frames.put("ffplay", ffplay.timesSaid("pts_time:"));
    frames.put("playbin3", gstreamer.timesSaid("last-message = chain"));
    String decoded = "document.querySelector('video')?.getVideoPlaybackQuality().totalVideoFrames";
    frames.put("hls.js", browser.evaluate(decoded).asLong());
    String said = browser.evaluate("window.takeLines?.() ?? ''").asText();
    Files.writeString(folder.resolve("hls.js.log"), said, CREATE, APPEND);
    return frames;
  }

  /**
   * Starts ffmpeg again if it has ended at a closed port, and tells whether it did. Its command
   * takes one refused connection for the end of the stream, which no server can prevent: its HLS
   * reader is not given the options to reconnect. A concat script that opens the playlist again is
   * no cure, since ffmpeg then no longer mends the jump in time at a restart of the sender.
   */
  public boolean reopenRefusedFfmpeg() throws IOException {
    if (ffmpeg.handle().isAlive() || ffmpeg.timesSaid("Connection refused") == 0) {
      return false;
    }
    earlierFfmpegFrames += ffmpegFrames();
    ffmpeg = startFfmpeg();
    return true;
  }

  @Override
  public void close() {
    browser.close();
  }

  private LabProcess startFfmpeg() throws IOException {
    String command =
        "ffmpeg -nostdin -v warning -i %s -vsync passthrough -flush_packets 1 -f framecrc -";
    return start("ffmpeg-" + ffmpegStarts++, command.formatted(url).split(" "));
  }

  private long ffmpegFrames() throws IOException {
    try (Stream<String> lines = Files.lines(ffmpeg.log())) {
      return lines.filter(line -> line.startsWith("0,")).count();
    }
  }

  private LabProcess start(String name, String... command) throws IOException {
    List<String> direct = List.of("env", "-u", "http_proxy", "LC_ALL=C");
    return host.start(name, Stream.concat(direct.stream(), Stream.of(command)).toList(), folder);
  }
}
