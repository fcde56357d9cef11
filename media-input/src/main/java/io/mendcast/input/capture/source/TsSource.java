package io.mendcast.input.capture.source;

import static java.util.Objects.requireNonNull;

import io.mendcast.codec.CleanStart;
import io.mendcast.codec.ts.Program;
import io.mendcast.input.StreamSource;
import io.mendcast.input.capture.source.ProgramReader.Choice;
import io.mendcast.input.capture.source.ProgramReader.Piece;
import io.mendcast.input.ffmpeg.Ffmpeg;
import io.mendcast.input.ffmpeg.FfmpegInput;
import io.mendcast.input.ffmpeg.FfmpegRun;
import io.mendcast.input.ffmpeg.FfmpegVersion;
import io.mendcast.text.Failure;
import io.mendcast.transport.socket.SystemClock;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.BooleanSupplier;
import java.util.function.LongFunction;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * MPEG-TS, from a file or as it comes. ffmpeg stalls on a track that is listed but mute, and cannot
 * take one up later. So it is given only tracks that have been heard, from a key frame on, and when
 * those change, or the pictures need other filters, a new run takes over at the next key frame.
 */
public final class TsSource implements PictureSource {
  /** The standard lets a stream carry pictures and sound up to a second apart. */
  static final Duration SKEW = Duration.ofMillis(1500);

  private static final Logger LOG = LoggerFactory.getLogger(TsSource.class);

  /** Enough pictures to tell the frame rate. More would delay the start of a live stream. */
  private static final int HEAD_PICTURES = 6;

  /** So many pictures wait for the sound to begin. */
  private static final int MAX_HEAD_PICTURES = 30;

  /** They wait this long after a change of a live source, since viewers then wait too. */
  private static final long SOUND_PATIENCE_NANOS = 500_000_000;

  private static final int MAX_HEAD_BYTES = 16 << 20;

  /** A recording has no picture if so many starts show none. */
  private static final int MAX_PROBES = 10;

  /** Tables, and the start of the stream from a key frame on. */
  private record Head(List<byte[]> bytes, Choice choice) {}

  private final StreamSource.Opener opener;
  private final Pace pace;
  private final boolean loop;
  private final Ffmpeg ffmpeg;
  private volatile InputStream in = InputStream.nullInputStream();
  private final AtomicLong picturesRead = new AtomicLong();
  private DataTracks data = new DataTracks(this::warnOfData);
  private ProgramReader reader = new ProgramReader(in, data, () -> {});
  private LongFunction<DataTracks.Batch> dataOfRun = pts -> DataTracks.Batch.NONE;
  private @Nullable PictureWatch watch;
  private boolean parallel;

  // The pump has the reader and these while it runs.
  private @Nullable Thread pump;
  private @Nullable Head head;
  private @Nullable IOException readFailure;

  private TsSource(String name, StreamSource.Opener opener, Pace pace, boolean loop) {
    this.opener = opener;
    this.pace = pace;
    this.loop = loop;
    ffmpeg = Ffmpeg.forEncoding(name);
  }

  public static TsSource stored(StreamSource file, boolean loop) {
    return new TsSource(file.name(), file.opener(), Pace.RECORDED_STREAM, loop);
  }

  public static TsSource live(String name, DivertedStream stream) {
    return new TsSource(name, () -> stream, Pace.LIVE, false);
  }

  @Override
  public String name() {
    return ffmpeg.name();
  }

  @Override
  public Pace pace() {
    return pace;
  }

  @Override
  public SourceFormat probe() throws IOException {
    reopen();
    String reason = "it has none, or only a scrambled one";
    for (int tries = 0; pace == Pace.LIVE || tries < MAX_PROBES; tries++) {
      Head start = readHead();
      if (start == null) {
        break;
      }
      String track = track(requireNonNull(start.choice().picture()));
      List<String> output = SourceFormat.probeArguments(track, HEAD_PICTURES);
      try (FfmpegRun run = ffmpeg.start(input(), output)) {
        writeAndClose(start, run.stdin());
        Optional<SourceFormat> format = SourceFormat.probedBy(run);
        if (format.isPresent()) {
          head = start;
          parallel = FfmpegVersion.require(run.log()).convertsTracksInParallel();
          return format.get().withSound(start.choice().listsSound());
        }
        reason = "ffmpeg says: " + run.reason();
      }
      if (pace == Pace.LIVE && tries < MAX_PROBES) {
        ffmpeg.warnOnce(
            "cannot decode the picture of %s yet (%s); waiting for a key frame"
                .formatted(name(), reason));
      }
    }
    throw Failure.usage(
        "found no picture to encode in %s (%s); give it to send as it is, without --encode"
            .formatted(name(), reason));
  }

  @Override
  public long picturesRead() {
    return picturesRead.get();
  }

  @Override
  public DataTracks.Batch takeData(long pts) {
    return dataOfRun.apply(pts);
  }

  @Override
  public @Nullable FfmpegRun nextRun(Conversion conversion)
      throws IOException, InterruptedException {
    if (pump != null) {
      pump.join();
    }
    if (readFailure != null) {
      throw readFailure;
    }
    Head start = head != null ? head : readHead();
    head = null;
    if (start == null && loop) {
      reopen();
      start = readHead();
    }
    return start == null ? null : decode(start, conversion);
  }

  @Override
  public void handleFailure(IOException cause) throws IOException, InterruptedException {
    if (pace != Pace.LIVE || readFailure != null) {
      throw cause;
    }
    Retry.after(cause, ffmpeg);
  }

  @Override
  public void close() {
    ffmpeg.close();
    try {
      in.close();
    } catch (IOException e) {
      LOG.debug("could not close {}", name(), e);
    }
  }

  private void reopen() throws IOException {
    in.close();
    in = opener.open();
    data = new DataTracks(this::warnOfData);
    reader = new ProgramReader(in, data, picturesRead::incrementAndGet);
  }

  private FfmpegRun decode(Head start, Conversion conversion) throws IOException {
    Choice choice = start.choice();
    reader.describe(choice).ifPresent(ffmpeg::tellTracks);
    PictureWatch pictures = watch != null ? watch : new PictureWatch(name(), conversion);
    watch = pictures;
    SourceFormat expected = pictures.current();
    List<String> output =
        conversion.arguments(
            track(requireNonNull(choice.picture())),
            expected,
            choice.sound() == null ? null : track(choice.sound()),
            parallel && pace != Pace.LIVE ? conversion.widened(SKEW) : SKEW);
    FfmpegInput input = choice.data().isEmpty() ? input() : DataTracks.withOwnClock(input());
    dataOfRun = pts -> data.take(choice.data(), choice.clock(), pts, conversion.dataRate());
    // Each further thread of the decoder holds one more picture back.
    boolean small = conversion.losses().isEmpty();
    FfmpegRun run =
        ffmpeg.start(
            pace == Pace.LIVE && small ? input.with("-threads", "2") : input,
            output,
            pictures::handleLine);
    pump =
        FfmpegRun.startThread(
            () -> pump(start, run.stdin(), () -> pictures.hasOutgrown(expected)), "decoder-input");
    return run;
  }

  /** Reads on to a key frame, and until the tracks are known. Returns null at the end. */
  private @Nullable Head readHead() throws IOException {
    while (true) {
      try {
        return readHeadOnce();
      } catch (DivertedStream.Overrun e) {
        warnOfOverrun();
      }
    }
  }

  private @Nullable Head readHeadOnce() throws IOException {
    CleanStart gate = new CleanStart();
    List<byte[]> bytes = new ArrayList<>();
    Choice choice = Choice.NONE;
    int pictures = 0;
    int size = 0;
    long openedNanos = 0;
    for (Piece piece = reader.read(); piece != null; piece = reader.read()) {
      boolean begins = !piece.choice().continues(choice);
      if (begins && !bytes.isEmpty()) {
        reader.unread(piece);
        break;
      }
      choice = piece.choice();
      if (choice.picture() == null) {
        if (pace == Pace.LIVE && reader.lacksPicture()) {
          ffmpeg.warnOnce(
              name() + " has no picture to encode, or a scrambled one; waiting for one");
        }
        continue;
      }
      long nowNanos = SystemClock.nowNanos();
      openedNanos = bytes.isEmpty() ? nowNanos : openedNanos;
      gate = begins ? new CleanStart() : gate;
      bytes.addAll(gate.accept(begins ? piece.withTables() : piece.bytes(), nowNanos));
      if (!bytes.isEmpty()) {
        size += piece.bytes().length;
        pictures += piece.startsPicture() ? 1 : 0;
        if (isEnough(choice, pictures, nowNanos - openedNanos) || size > MAX_HEAD_BYTES) {
          break;
        }
      }
    }
    return bytes.isEmpty() ? null : new Head(bytes, choice);
  }

  private boolean isEnough(Choice choice, int pictures, long waitedNanos) {
    boolean awaitsSound = choice.sound() == null && choice.listsSound();
    if (pump != null && pace == Pace.LIVE) {
      return !awaitsSound || waitedNanos > SOUND_PATIENCE_NANOS || pictures > MAX_HEAD_PICTURES;
    }
    return pictures > (awaitsSound ? MAX_HEAD_PICTURES : HEAD_PICTURES);
  }

  /** Feeds a run until the stream ends, or another run is to take over. */
  private void pump(Head start, OutputStream decoder, BooleanSupplier needsOtherFilters) {
    try (decoder) {
      for (byte[] bytes : start.bytes()) {
        decoder.write(bytes);
      }
      decoder.flush();
      CleanStart next = null;
      for (Piece piece = readOn(); piece != null; piece = readOn()) {
        if (!piece.choice().continues(start.choice())) {
          reader.unread(piece);
          return;
        }
        List<byte[]> passed = List.of();
        if (next != null) {
          passed = next.accept(piece.bytes(), SystemClock.nowNanos());
        } else if (piece.startsPicture()
            && (!piece.choice().equals(start.choice()) || needsOtherFilters.getAsBoolean())) {
          next = new CleanStart();
          passed = next.accept(piece.withTables(), SystemClock.nowNanos());
        }
        if (!passed.isEmpty()) {
          head = new Head(passed, piece.choice());
          return;
        }
        decoder.write(piece.bytes());
        decoder.flush();
      }
    } catch (IOException e) {
      LOG.debug("the decoder has ended before its input", e);
    }
  }

  private @Nullable Piece readOn() {
    try {
      return reader.read();
    } catch (DivertedStream.Overrun e) {
      warnOfOverrun();
    } catch (IOException e) {
      readFailure = e;
    }
    return null;
  }

  private void warnOfData(String loss) {
    ffmpeg.warnOnce(name() + " " + loss);
  }

  private void warnOfOverrun() {
    ffmpeg.warnOnce(
        "this host is too slow to decode " + name() + "; skipping ahead whenever it falls behind");
  }

  private static void writeAndClose(Head start, OutputStream decoder) {
    try (decoder) {
      for (byte[] bytes : start.bytes()) {
        decoder.write(bytes);
      }
    } catch (IOException e) {
      LOG.debug("the probe has ended before its input", e);
    }
  }

  /**
   * ffmpeg evens out a clock that goes back. One that jumps ahead is left to the caller, since
   * ffmpeg would take a track that has paused for one that has jumped, and put it out of sync.
   */
  private static FfmpegInput input() {
    String arguments = "-dts_delta_threshold 100000 -analyzeduration 150000 -f mpegts -i pipe:0";
    return new FfmpegInput(List.of(arguments.split(" ")), null);
  }

  private static String track(Program.Stream stream) {
    return "0:i:" + stream.pid();
  }
}
