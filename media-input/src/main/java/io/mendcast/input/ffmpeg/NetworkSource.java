package io.mendcast.input.ffmpeg;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.mendcast.text.Failure;
import io.mendcast.text.Secrets;
import java.io.IOException;
import java.io.InputStream;
import java.time.Duration;
import java.util.List;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * A camera, a server or the RTP streams of an SDP file. Each {@link #open} is one try to connect:
 * it throws an {@link IOException} if a later try may work, and a {@link Failure} if not.
 */
public final class NetworkSource implements AutoCloseable {
  /** A connection that has sent nothing for this long is taken for lost. */
  private static final Duration SILENCE = Duration.ofSeconds(10);

  /** Shorter, since ffmpeg ignores an RTP sender that has started again, and nothing hangs up. */
  private static final Duration SDP_SILENCE = Duration.ofSeconds(4);

  /** A playlist is silent for as long as its segments last. */
  private static final Duration PLAYLIST_SILENCE = Duration.ofSeconds(30);

  private final List<SourceUrl> readings;
  private final String description;
  private final Ffmpeg ffmpeg;
  private @Nullable List<String> protocols;
  private boolean takesOptions;
  private boolean hasOpened;
  private boolean recording;
  private boolean playlist;

  /** Whether an earlier try ended before the picture had been described. */
  private boolean patient;

  /** Whether the source has turned out to carry something other than MPEG-TS. */
  private boolean otherFormat;

  private boolean playlistWasLive;
  private @Nullable String stoppedPlaylist;

  NetworkSource(String program, String name, List<SourceUrl> readings, String description) {
    this.readings = readings;
    this.description = description;
    UnaryOperator<String> hideSecrets =
        line -> {
          String hidden = line;
          for (SourceUrl url : readings) {
            hidden = url.hideIn(hidden);
          }
          return hidden;
        };
    String ifMissing = name + " is read through ffmpeg; " + Ffmpeg.howToInstall();
    ffmpeg = new Ffmpeg(program, name, hideSecrets, ifMissing);
  }

  public static NetworkSource url(String url) {
    return new NetworkSource("ffmpeg", Secrets.hideUrl(url), SourceUrl.readings(url), "");
  }

  /** Takes the text of an SDP file. */
  public static NetworkSource sdp(String name, String description) {
    return new NetworkSource("ffmpeg", name, List.of(), description);
  }

  public String name() {
    return ffmpeg.name();
  }

  /** Tells whether what was last opened is a recording, which is over when it ends. */
  public boolean isRecording() {
    return recording;
  }

  /** Tells whether what was last opened comes ahead of its time, and not as it is made. */
  public boolean comesEarly() {
    return recording || playlist;
  }

  /** Has video that MPEG-TS cannot carry converted, for a decoder, and not refused. */
  public void convertVideo() {
    ffmpeg.convertVideo();
  }

  /** Connects, and returns MPEG-TS once there is some. */
  public InputStream open() throws IOException {
    List<String> known = protocols();
    for (int tried = 1; ; tried++) {
      try {
        InputStream stream =
            readings.isEmpty()
                ? LiveRepack.open(ffmpeg, FfmpegInput.sdp(description, patient), SDP_SILENCE)
                : connect(readings.get(tried - 1), known);
        hasOpened = true;
        return stream;
      } catch (IOException e) {
        String reason = String.valueOf(e.getMessage());
        patient |= reason.matches(".*(dimensions not set|Could not find codec parameters).*");
        boolean refused = reason.contains("401 Unauthorized");
        if (refused && tried < readings.size()) {
          continue;
        }
        // Cameras lock an account after a few wrong passwords.
        if (refused && !hasOpened) {
          throw Failure.atRunTime(reason + "; check the user and the password");
        }
        throw e;
      }
    }
  }

  @Override
  public void close() {
    ffmpeg.close();
  }

  /** Returns the protocols that ffmpeg reads, and fails if it cannot read this source at all. */
  private List<String> protocols() throws IOException {
    if (protocols != null) {
      return protocols;
    }
    List<String> inputs;
    try (FfmpegRun run = ffmpeg.start(FfmpegInput.none(), List.of("-protocols"))) {
      if (!run.hasOutput()) {
        FfmpegVersion.require(run.log());
        throw run.failure();
      }
      String listing = new String(run.readAllBytes(), UTF_8);
      takesOptions = FfmpegVersion.require(run.log()).isAtLeast(5, 0);
      inputs = listing.lines().map(String::strip).takeWhile(at -> !at.equals("Output:")).toList();
    }
    String needed = readings.isEmpty() ? "rtp" : readings.get(0).neededProtocol();
    if (!inputs.contains(needed)) {
      throw Failure.usage(
          "%s needs the protocol %s, which this ffmpeg was built without; install one that has it"
              .formatted(name(), needed));
    }
    protocols = inputs;
    return inputs;
  }

  private InputStream connect(SourceUrl url, List<String> known) throws IOException {
    if (url.isHttp()) {
      return openHttp(url, known);
    }
    boolean carriesTs = url.scheme().equals("srt") || url.scheme().equals("rist");
    if (carriesTs && !otherFormat && known.contains("hls")) {
      return openBytes(url);
    }
    // SRT and RIST may listen, for as long as it takes.
    return LiveRepack.open(ffmpeg, tracksAt(url), carriesTs ? null : SILENCE);
  }

  private InputStream openBytes(SourceUrl url) throws IOException {
    List<String> output =
        List.of("-map", "0", "-c", "copy", "-flush_packets", "1", "-f", "data", "pipe:1");
    FfmpegRun run = ffmpeg.start(FfmpegInput.bytesAt(url), output);
    if (url.isHttp()) {
      run.limitSilence(SILENCE);
    }
    if (!run.hasOutput()) {
      throw run.failure();
    }
    // SRT notices by itself when its peer has gone.
    if (url.scheme().equals("rist")) {
      run.limitSilence(SILENCE);
    }
    Head head = Head.of(run);
    if (head.isTs()) {
      return head.whole();
    }
    run.close();
    otherFormat = true;
    throw new IOException(name() + " is not MPEG-TS, so it is opened again to be repacked");
  }

  private InputStream openHttp(SourceUrl url, List<String> known) throws IOException {
    HttpLook.Found found = HttpLook.at(url, name());
    playlist = found instanceof HttpLook.Playlist;
    recording = false;
    if (found instanceof HttpLook.Ts ts) {
      recording = ts.ends();
      return ts.stream();
    }
    if (found instanceof HttpLook.Playlist list) {
      return openPlaylist(list, FfmpegInput.hls(url, list.master()));
    }
    if (found instanceof HttpLook.Other other && other.ends()) {
      return openRecording(tracksAt(url));
    }
    if (found instanceof HttpLook.Unseen unseen) {
      unseen.warning().ifPresent(ffmpeg::warnOnce);
      playlist = url.rest().contains(".m3u8");
      if (!playlist && !otherFormat && known.contains("hls")) {
        return openBytes(url);
      }
    }
    return LiveRepack.open(ffmpeg, tracksAt(url), playlist ? PLAYLIST_SILENCE : SILENCE);
  }

  private InputStream openPlaylist(HttpLook.Playlist list, FfmpegInput input) throws IOException {
    if (!list.segments().contains("#EXT-X-")) {
      throw Failure.usage(name() + " is a list of channels, not a stream; give one of its URLs");
    }
    if (!playlistWasLive && list.ends()) {
      return openRecording(input);
    }
    // An encoder that stops leaves its last segments behind, and they are not to be sent again.
    if (playlistWasLive && stoppedPlaylist == null) {
      stoppedPlaylist = list.segments();
    }
    if (list.ends() || list.segments().equals(stoppedPlaylist)) {
      throw new IOException("the playlist of " + name() + " gets no new segments");
    }
    InputStream stream = LiveRepack.open(ffmpeg, input, PLAYLIST_SILENCE);
    playlistWasLive = true;
    stoppedPlaylist = null;
    return stream;
  }

  private InputStream openRecording(FfmpegInput input) throws IOException {
    recording = true;
    String remedy = "save it as FILE, and convert it with: " + Recording.conversion("FILE");
    return Recording.repack(ffmpeg, input, remedy, new RemoteFailures());
  }

  private FfmpegInput tracksAt(SourceUrl url) {
    return FfmpegInput.tracksAt(url, takesOptions, patient);
  }

  /** A recording on a server may be there at the next try. */
  private static final class RemoteFailures implements Recording.Failures {
    @Override
    public void watch(FfmpegRun run) {
      run.limitSilence(PLAYLIST_SILENCE);
    }

    @Override
    public IOException of(FfmpegRun run) throws IOException {
      return run.failure();
    }

    @Override
    public boolean wasCutShort(String errors) {
      return errors.matches(".*(Connection|ends prematurely).*");
    }
  }
}
