package io.mendcast.runtime.input;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.mendcast.runtime.Failure;
import io.mendcast.runtime.Secrets;
import java.io.BufferedInputStream;
import java.io.BufferedReader;
import java.io.FilterInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.InterruptedIOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** MPEG-TS from the ffmpeg executable, which repacks another format without re-encoding it. */
final class FfmpegStream extends FilterInputStream {
  private static final Logger LOG = LoggerFactory.getLogger(FfmpegStream.class);

  /** Left to itself, ffmpeg makes video of text files and follows playlists to other hosts. */
  private static final String FORMATS = "mov,matroska,flv,avi,mxf,mpeg,mpegvideo,h264,hevc";

  /** Raw streams have no presentation times, and the TS muxer refuses packets without them. */
  private static final String FILL_IN_TIMES = "setts=pts=if(eq(PTS\\,NOPTS)\\,DTS\\,PTS):dts=DTS";

  private static final String RTSP_TIMEOUT_MICROS = "10000000";

  private final String name;
  private final Process process;
  private final Thread logReader = new Thread(this::readLog, "ffmpeg-log");
  private volatile String lastLogLine = "no reason given";

  private FfmpegStream(String name, Process process) {
    super(new BufferedInputStream(process.getInputStream()));
    this.name = name;
    this.process = process;
  }

  static InputStream remux(Path file) throws IOException {
    // The prefix keeps a name with a colon or a leading dash from meaning something else.
    FfmpegStream ffmpeg =
        start(file.toString(), "-format_whitelist", FORMATS, "-i", "file:" + file);
    if (ffmpeg.isEmpty()) {
      throw Failure.usage(
          file
              + " is not a stream: neither MPEG-TS nor video that ffmpeg can repack; check the file");
    }
    return ffmpeg;
  }

  static InputStream pull(String url) throws IOException {
    int colon = url.indexOf(':');
    String scheme = url.substring(0, colon).toLowerCase(Locale.ROOT);
    String input = scheme + url.substring(colon);
    String name = Secrets.hide(url);
    FfmpegStream ffmpeg =
        scheme.startsWith("rtsp")
            ? start(name, "-rtsp_flags", "prefer_tcp", "-timeout", RTSP_TIMEOUT_MICROS, "-i", input)
            : start(name, "-i", input);
    if (ffmpeg.isEmpty()) {
      throw ffmpeg.failure();
    }
    return ffmpeg;
  }

  private static FfmpegStream start(String name, String... input) {
    List<String> command = new ArrayList<>(List.of("ffmpeg", "-nostdin", "-v", "warning"));
    command.addAll(List.of(input));
    command.addAll(List.of("-map", "0:V?", "-map", "0:a?", "-c", "copy", "-bsf:v", FILL_IN_TIMES));
    command.addAll(List.of("-f", "mpegts", "pipe:1"));
    try {
      FfmpegStream ffmpeg = new FfmpegStream(name, new ProcessBuilder(command).start());
      ffmpeg.logReader.setDaemon(true);
      ffmpeg.logReader.start();
      return ffmpeg;
    } catch (IOException notInstalled) {
      throw Failure.usage(
          ("%s is not an MPEG-TS stream, and other formats need ffmpeg; install it (apt install"
                  + " ffmpeg), or run this where it is: ffmpeg -i '%1$s' -c copy -f mpegts out.ts")
              .formatted(name));
    }
  }

  @Override
  public int read(byte[] bytes, int offset, int length) throws IOException {
    int count = super.read(bytes, offset, length);
    if (count < 0 && awaitExit() != 0) {
      throw failure();
    }
    return count;
  }

  @Override
  public void close() {
    process.destroyForcibly();
  }

  private boolean isEmpty() throws IOException {
    in.mark(1);
    if (in.read() < 0) {
      awaitExit();
      return true;
    }
    in.reset();
    return false;
  }

  private int awaitExit() throws InterruptedIOException {
    try {
      logReader.join();
      return process.waitFor();
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw new InterruptedIOException();
    }
  }

  private IOException failure() {
    String reason = lastLogLine.replace(name + ": ", "");
    return new IOException("ffmpeg cannot read %s: %s; check the source".formatted(name, reason));
  }

  private void readLog() {
    try (BufferedReader log = process.errorReader(UTF_8)) {
      for (String line = log.readLine(); line != null; line = log.readLine()) {
        lastLogLine = Secrets.hide(line);
        LOG.debug("ffmpeg: {}", lastLogLine);
        if (line.contains("muxed as a private data stream")) {
          LOG.warn("{} has a codec that players do not expect in MPEG-TS: {}", name, lastLogLine);
        }
      }
    } catch (IOException e) {
      LOG.debug("ffmpeg's log was cut short", e);
    }
  }
}
