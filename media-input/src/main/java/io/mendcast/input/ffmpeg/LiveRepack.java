package io.mendcast.input.ffmpeg;

import com.google.common.primitives.Bytes;
import com.google.common.primitives.Longs;
import io.mendcast.input.ffmpeg.Tracks.Track;
import io.mendcast.transport.socket.SystemClock;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.locks.LockSupport;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * MPEG-TS from one connection to a live source. What to do with each track must be on ffmpeg's
 * command line, but is known only once it has connected. So one run, the fetcher, copies all tracks
 * into NUT, a container that takes any codec, and lists them. A second run, the packer, then makes
 * MPEG-TS of those that have been heard. When another is first heard later, a new packer takes
 * over.
 */
public final class LiveRepack extends InputStream {
  private static final Logger LOG = LoggerFactory.getLogger(LiveRepack.class);

  /** A track that has sent nothing while another has come this far is taken to be mute. */
  private static final double MUTE_SECONDS = 0.8;

  /** The longest that ffmpeg reads a source before it writes anything. */
  private static final Duration ANALYSIS = Duration.ofSeconds(15);

  private static final int MAX_HEAD_BYTES = 16 << 20;
  private static final int MAX_GOP_BYTES = 16 << 20;
  private static final long POLL_NANOS = 10_000_000;

  /** How long one track waits for another to be interleaved. ffmpeg's default is 10 s. */
  private static final String INTERLEAVE_MICROS = "200000";

  /** Starts each point from which NUT can be read on, once its header has been. */
  private static final byte[] SYNCPOINT = Longs.toByteArray(0x4E4BE4ADEECA4569L);

  /**
   * Takes the DTS where the PTS is unset, which is -2^63, as in a camera's first packet. ffmpeg 4.4
   * has no name for that value, and no way to write a comma here.
   */
  private static final String FILL_IN_PTS =
      "setts=pts=PTS*not(not(PTS+2^63))+DTS*not(PTS+2^63):dts=DTS";

  private static final String REMEDY =
      "set the source to H.264 or HEVC, or feed --input - from: ffmpeg -i SOURCE -c:v libx264"
          + " -pix_fmt yuv420p -g 50 -c:a aac -f mpegts -";

  private final Ffmpeg ffmpeg;
  private final Tracks tracks = new Tracks();
  private final FfmpegRun fetcher;
  private final Queue<FfmpegRun> packers = new ConcurrentLinkedQueue<>();
  private final byte[] chunk = new byte[64 * 1024];
  private int packedTracks;
  private int packersStarted;
  private volatile @Nullable Exception failure;

  private LiveRepack(Ffmpeg ffmpeg, FfmpegInput input) throws IOException {
    this.ffmpeg = ffmpeg;
    List<String> output = new ArrayList<>();
    for (String format : List.of("framecrc", "nut")) {
      output.addAll(Tracks.COPY_ALL);
      output.addAll(List.of("-bsf:v", FILL_IN_PTS, "-max_interleave_delta", INTERLEAVE_MICROS));
      output.addAll(List.of("-flush_packets", "1", "-f", format));
      output.addAll(
          format.equals("nut")
              ? List.of(
                  "-output_ts_offset",
                  "10",
                  "-write_index",
                  "0",
                  "pipe:1") // It has no negative times.
              : List.of("pipe:2"));
    }
    fetcher = ffmpeg.start(input, output, tracks::add);
  }

  /**
   * Connects, and returns when there is MPEG-TS to read.
   *
   * @param silence how long the source may send nothing, or null for ever
   */
  public static InputStream open(Ffmpeg ffmpeg, FfmpegInput input, @Nullable Duration silence)
      throws IOException {
    LiveRepack repack = new LiveRepack(ffmpeg, input);
    try {
      if (silence != null) {
        repack.fetcher.limitSilence(silence.plus(ANALYSIS));
      }
      repack.start();
      if (silence != null) {
        repack.fetcher.limitSilence(silence);
      }
      return repack;
    } catch (IOException | RuntimeException e) {
      repack.close();
      throw e;
    }
  }

  @Override
  public int read() throws IOException {
    byte[] one = new byte[1];
    return read(one, 0, 1) < 0 ? -1 : one[0] & 0xFF;
  }

  @Override
  public int read(byte[] bytes, int offset, int length) throws IOException {
    for (FfmpegRun packer = packers.peek(); packer != null; packer = packers.peek()) {
      int count = packer.read(bytes, offset, length);
      if (count >= 0) {
        return count;
      }
      packers.remove(packer);
    }
    Exception cause = failure;
    if (cause instanceof RuntimeException refusal) {
      throw refusal;
    }
    if (cause instanceof IOException e) {
      throw e;
    }
    return -1;
  }

  @Override
  public void close() {
    fetcher.close();
    packers.forEach(FfmpegRun::close);
  }

  private void start() throws IOException {
    byte[] head = readHead();
    for (Track track : tracks.list()) {
      if (!track.heard()) {
        ffmpeg.warnOnce(
            "%s lists a %s track (%s) but sends none; going on without it until it comes"
                .formatted(ffmpeg.name(), track.video() ? "video" : "sound", track.codec()));
      }
    }
    FfmpegRun packer = startPacker();
    FfmpegRun.startThread(() -> pump(head, packer.stdin()), "ffmpeg-pump");
    if (!packer.hasOutput()) {
      throw packer.failure();
    }
  }

  /** Reads past the header, and until it is known which tracks are there. */
  private byte[] readHead() throws IOException {
    ByteArrayOutputStream head = new ByteArrayOutputStream();
    while (Bytes.indexOf(head.toByteArray(), SYNCPOINT) < 0) {
      if (!readInto(head)) {
        throw fetcher.failure();
      }
    }
    // The listing comes by another pipe, so a read that blocks could sleep through the answer.
    long deadlineNanos = SystemClock.nowNanos() + ANALYSIS.toNanos();
    while (!tracks.allAreHeard()
        && tracks.seconds() < MUTE_SECONDS
        && head.size() < MAX_HEAD_BYTES
        && SystemClock.nowNanos() < deadlineNanos) {
      if (fetcher.wouldBlock()) {
        LockSupport.parkNanos(POLL_NANOS);
      } else if (!readInto(head)) {
        break;
      }
    }
    if (tracks.heardCount() == 0) {
      throw new IOException(
          "ffmpeg finds no picture and no sound in " + ffmpeg.name() + fetcher.lastErrors());
    }
    return head.toByteArray();
  }

  private boolean readInto(ByteArrayOutputStream head) throws IOException {
    int count = fetcher.read(chunk);
    head.write(chunk, 0, Math.max(0, count));
    return count >= 0;
  }

  private FfmpegRun startPacker() throws IOException {
    List<Track> heard = tracks.list().stream().filter(Track::heard).toList();
    packedTracks = heard.size();
    // A later packer carries on in mid-GOP, with the same clock and a new version of the tables.
    String options =
        "-copyinkf -copyts -flush_packets 1 -tables_version %d -max_interleave_delta %s"
            .formatted(packersStarted++ % 32, INTERLEAVE_MICROS);
    List<String> output =
        new TrackPlan(ffmpeg, heard, fetcher.log(), REMEDY).arguments(false, options.split(" "));
    FfmpegRun packer = ffmpeg.start(FfmpegInput.nutFromCaller(), output);
    packers.add(packer);
    return packer;
  }

  /** Carries the fetcher's output to the packer, and ends the packer's input when that ends. */
  private void pump(byte[] head, OutputStream first) {
    byte[] header = Arrays.copyOf(head, Bytes.indexOf(head, SYNCPOINT));
    OutputStream packer = first;
    try {
      packer.write(head);
      packer.flush();
      for (int count = fetcher.read(chunk); count >= 0; count = fetcher.read(chunk)) {
        boolean grown = tracks.heardCount() > packedTracks;
        int cut = grown ? Bytes.indexOf(Arrays.copyOf(chunk, count), SYNCPOINT) : -1;
        if (cut >= 0) {
          LOG.info("{} now sends a track that was mute", ffmpeg.name());
          packer.write(chunk, 0, cut);
          OutputStream previous = packer;
          packer = startPacker().stdin();
          end(previous);
          packer.write(header);
          // A syncpoint points back to the last key frame, and is skipped if that is before the
          // start. Zeros stand in for what this packer has not seen.
          for (int zeros = 0; zeros < MAX_GOP_BYTES; zeros += chunk.length) {
            packer.write(new byte[chunk.length]);
          }
        }
        packer.write(chunk, Math.max(0, cut), count - Math.max(0, cut));
        packer.flush();
      }
    } catch (IOException | RuntimeException e) {
      failure = e;
    } finally {
      end(packer);
    }
  }

  private static void end(OutputStream packer) {
    try {
      packer.close();
    } catch (IOException e) {
      LOG.debug("the packer had already ended", e);
    }
  }
}
