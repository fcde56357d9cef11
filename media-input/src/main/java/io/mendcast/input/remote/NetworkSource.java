package io.mendcast.input.remote;

import com.google.common.base.Throwables;
import io.mendcast.input.ffmpeg.Ffmpeg;
import io.mendcast.input.ffmpeg.FfmpegInput;
import io.mendcast.input.ffmpeg.FfmpegRun;
import io.mendcast.input.ffmpeg.Head;
import io.mendcast.input.ffmpeg.LiveRepack;
import io.mendcast.input.ffmpeg.Recording;
import io.mendcast.input.ffmpeg.TryAgainException;
import io.mendcast.text.Failure;
import io.mendcast.text.Secrets;
import java.io.FilterInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.net.UnknownHostException;
import java.security.cert.CertificateException;
import java.security.cert.CertificateNotYetValidException;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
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

  /** A camera that restarts may refuse for a moment. Most lock an account at the fifth try. */
  private static final int MAX_LATER_REFUSALS = 3;

  private final List<SourceUrl> readings;
  private final String description;
  private final RemoteSettings settings;
  private final Trust trust;
  private final Ffmpeg ffmpeg;
  private volatile @Nullable Relay relay;

  /** The reading whose password has been accepted. */
  private @Nullable SourceUrl accepted;

  private int refusals;
  private boolean recording;
  private boolean playlist;

  /** Whether an earlier try ended before the picture had been described. */
  private boolean patient;

  /** Whether the source has turned out to carry something other than MPEG-TS. */
  private boolean otherFormat;

  private boolean playlistWasLive;
  private @Nullable String stoppedPlaylist;

  NetworkSource(
      String program,
      String name,
      List<SourceUrl> readings,
      String description,
      RemoteSettings settings) {
    this.readings = readings;
    this.description = description;
    this.settings = settings;
    trust = Trust.of(settings.verify());
    String ifMissing = name + " is read through ffmpeg; " + Ffmpeg.howToInstall();
    ffmpeg = new Ffmpeg(program, name, this::hideSecrets, ifMissing);
  }

  public static NetworkSource url(String url, RemoteSettings settings) {
    return new NetworkSource("ffmpeg", Secrets.hideUrl(url), SourceUrl.readings(url), "", settings);
  }

  /** Takes the text of an SDP file. */
  public static NetworkSource sdp(String name, String description) {
    return new NetworkSource("ffmpeg", name, List.of(), description, RemoteSettings.NONE);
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
    if (readings.isEmpty()) {
      return openSdp();
    }
    if (readings.get(0).hasTls() && !trust.verifies()) {
      ffmpeg.warnOnce(
          "the certificate of %s is not checked, so another host could pose as it and get its password; add --input-verify system, or --input-verify FILE with its certificate"
              .formatted(name()));
    }
    PasswordRefused refusal = new PasswordRefused();
    for (SourceUrl url : accepted == null ? readings : List.of(accepted)) {
      try {
        InputStream stream = connect(url);
        accepted = url;
        refusals = 0;
        return stream;
      } catch (IOException e) {
        IOException cause = Optional.ofNullable(relay).flatMap(Relay::failure).orElse(e);
        replaceRelay(null);
        if (!(cause instanceof PasswordRefused refused)) {
          throw explain(cause);
        }
        refusal = refused;
      }
    }
    throw refused(refusal);
  }

  @Override
  public void close() {
    ffmpeg.close();
    replaceRelay(null);
  }

  private IOException refused(PasswordRefused cause) {
    String words = words(cause);
    // Cameras lock an account after a few wrong passwords.
    if (accepted != null && !(settings.stopIfRefused() && ++refusals >= MAX_LATER_REFUSALS)) {
      return new IOException(words, cause);
    }
    Failure failure = settings.stopIfRefused() ? Failure.usage(words) : Failure.atRunTime(words);
    failure.initCause(cause);
    throw failure;
  }

  private IOException explain(IOException e) {
    List<Throwable> causes = Throwables.getCausalChain(e);
    if (causes.stream().noneMatch(CertificateException.class::isInstance)) {
      boolean named = e instanceof TryAgainException || ("" + e.getMessage()).contains(name());
      return named ? e : new IOException(words(e), e);
    }
    String words =
        "the certificate of %s fails --input-verify (%s); check its host name, and give the file of its certificate or authority"
            .formatted(name(), hideSecrets("" + Throwables.getRootCause(e).getMessage()));
    // A host without a clock of its own may start before it knows the date.
    if (accepted == null
        && causes.stream().noneMatch(CertificateNotYetValidException.class::isInstance)) {
      throw Failure.usage(words);
    }
    return new IOException(words, e);
  }

  private String words(IOException e) {
    String reason =
        e instanceof UnknownHostException ? "the name of its host is not known" : e.getMessage();
    return "cannot read " + name() + ": " + hideSecrets(String.valueOf(reason));
  }

  private String hideSecrets(String line) {
    String hidden = line.replaceAll("\\w+://[^/ ]+/[\\p{XDigit}-]{36}(?:/(https?)/)?", "$1://");
    for (SourceUrl url : readings) {
      hidden = url.hideIn(hidden);
    }
    return hidden.replaceFirst("filename=.*", "filename=***").replaceAll("\\p{Cntrl}", "?");
  }

  private void replaceRelay(@Nullable Relay next) {
    Relay last = relay;
    relay = next;
    if (last != null) {
      last.close();
    }
  }

  private InputStream openSdp() throws IOException {
    ffmpeg.requireProtocol("rtp");
    try {
      return LiveRepack.open(ffmpeg, FfmpegInput.sdp(description, patient), SDP_SILENCE);
    } catch (IOException e) {
      patient = true;
      throw e;
    }
  }

  private InputStream connect(SourceUrl url) throws IOException {
    replaceRelay(null);
    if (url.isHttp()) {
      return openHttp(url);
    }
    ffmpeg.requireProtocol(url.isCamera() ? "rtp" : url.scheme());
    if (url.isCamera()) {
      return openCamera(url, WebClient.MAX_HOPS);
    }
    if (url.scheme().startsWith("rtmp")) {
      // ffmpeg 9 would refuse a certificate that those before it took.
      String[] options =
          url.scheme().equals("rtmps") ? new String[] {"tls_verify 0"} : new String[0];
      return LiveRepack.open(ffmpeg, tracksAt(url.text(), "rtmp,rtmps,tcp,tls", options), SILENCE);
    }
    // SRT and RIST may listen, for as long as it takes.
    return otherFormat
        ? LiveRepack.open(ffmpeg, tracksAt(url.text(), url.scheme()), null)
        : openBytes(url);
  }

  private InputStream openCamera(SourceUrl url, int hopsLeft) throws IOException {
    RtspRelay camera = RtspRelay.open(url, trust);
    replaceRelay(camera);
    String analysis = "analyzeduration " + FfmpegInput.analysisMicros(patient);
    try {
      return LiveRepack.open(
          ffmpeg,
          tracksAt(camera.root(), "tcp,udp,rtp,srtp", "rtsp_flags prefer_tcp", analysis),
          SILENCE);
    } catch (IOException e) {
      patient |= camera.wasPlaying();
      if (camera.redirect().isEmpty()) {
        throw e;
      }
      if (hopsLeft == 1) {
        throw new IOException("it leads to another URL too often", e);
      }
      return openCamera(url.leadingTo(camera.redirect().get()), hopsLeft - 1);
    }
  }

  private InputStream openBytes(SourceUrl url) throws IOException {
    FfmpegRun run =
        url.hasSecret()
            ? ffmpeg.start(
                FfmpegInput.secretBytesAt(url.text(), ffmpeg.requireInstalled()), copy("u8"))
            : ffmpeg.start(FfmpegInput.bytesAt(url.text()), copy("data"));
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

  private static List<String> copy(String format) {
    return List.of("-map", "0", "-c", "copy", "-flush_packets", "1", "-f", format, "pipe:1");
  }

  private InputStream openHttp(SourceUrl url) throws IOException {
    WebClient client = new WebClient(url, trust, System.getenv());
    playlist = false;
    recording = false;
    HttpLook.Found found;
    try {
      found = HttpLook.at(client);
    } catch (WebClient.NotHttp e) {
      if (url.hasTls()) {
        throw e;
      }
      // ffmpeg knows the answers of old radio servers.
      return LiveRepack.open(ffmpeg, tracksAt(url.text(), "http,tcp"), SILENCE);
    }
    if (found instanceof HttpLook.Ts ts) {
      recording = ts.ends();
      return ts.stream();
    }
    ffmpeg.requireProtocol("http");
    HttpRelay web = HttpRelay.open(client);
    replaceRelay(web);
    if (found instanceof HttpLook.Playlist list) {
      playlist = true;
      return new Relayed(openPlaylist(list, web), web);
    }
    FfmpegInput input = tracksAt(web.urlFor(url), "http,tcp");
    boolean ends = found instanceof HttpLook.Other other && other.ends();
    return new Relayed(ends ? openRecording(input) : LiveRepack.open(ffmpeg, input, SILENCE), web);
  }

  private InputStream openPlaylist(HttpLook.Playlist list, HttpRelay web) throws IOException {
    if (!list.segments().contains("#EXT-X-")) {
      throw Failure.usage(name() + " is a list of channels, not a stream; give one of its URLs");
    }
    FfmpegInput input = FfmpegInput.hls(list.master().text(web::urlFor), ffmpeg);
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
    return Recording.fromServer(ffmpeg, input, PLAYLIST_SILENCE);
  }

  private FfmpegInput tracksAt(String url, String protocols, String... options) throws IOException {
    return FfmpegInput.tracksAt(url, protocols, ffmpeg.requireInstalled(), options);
  }

  /** What ffmpeg makes of a web server's answers. It may pass over one that failed, or blame it. */
  private final class Relayed extends FilterInputStream {
    private final HttpRelay web;
    private Optional<IOException> told = Optional.empty();

    Relayed(InputStream in, HttpRelay web) {
      super(in);
      this.web = web;
    }

    @Override
    public int read(byte[] bytes, int offset, int length) throws IOException {
      int count;
      try {
        count = in.read(bytes, offset, length);
      } catch (IOException e) {
        throw web.failure().map(cause -> new IOException(words(cause), cause)).orElse(e);
      }
      Optional<IOException> failure = web.failure();
      if (failure.isPresent() && count < 0 && web.brokeOff()) {
        throw new IOException(words(failure.get()), failure.get());
      }
      if (failure.isPresent() && !failure.equals(told)) {
        told = failure;
        ffmpeg.warnOnce(words(failure.get()) + "; a part is missing");
      }
      return count;
    }
  }
}
