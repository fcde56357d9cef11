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

/** Other people's players, which play one HLS stream side by side, as the docs advise. */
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

  /**
   * The script of docs/reference/web.md. Given the URL itself, ffmpeg takes one refused connection
   * for the end of the stream: its HLS reader does not use the options to reconnect.
   */
  private static final String SCRIPT =
      """
      ffconcat version 1.0
      file %s
      option reconnect_on_network_error 1
      option reconnect_on_http_error 5xx
      file live.ffconcat
      option safe 0
      """;

  /** Like a screen, it keeps time and drops what is late. It prints a line for each frame. */
  private static final String SCREEN = "fakesink sync=true max-lateness=500000000 silent=false";

  private final Host host;
  private final String url;
  private final Path folder;
  private final Browser browser;
  private final LabProcess gstreamer;
  private final LabProcess ffplay;
  private final LabProcess ffmpeg;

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
    frames.put("ffmpeg", ffmpegFrames());
    frames.put("ffplay", ffplay.timesSaid("pts_time:"));
    frames.put("playbin3", gstreamer.timesSaid("last-message = chain"));
    String decoded = "document.querySelector('video')?.getVideoPlaybackQuality().totalVideoFrames";
    frames.put("hls.js", browser.evaluate(decoded).asLong());
    String said = browser.evaluate("window.takeLines?.() ?? ''").asText();
    Files.writeString(folder.resolve("hls.js.log"), said, CREATE, APPEND);
    return frames;
  }

  @Override
  public void close() {
    browser.close();
  }

  private LabProcess startFfmpeg() throws IOException {
    Path script = Files.writeString(folder.resolve("live.ffconcat"), SCRIPT.formatted(url));
    String command =
        "ffmpeg -nostdin -v warning -safe 0 -protocol_whitelist file,http,tcp -i %s"
            + " -vsync passthrough -flush_packets 1 -f framecrc -";
    return start("ffmpeg", command.formatted(script).split(" "));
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
