package io.mendcast.input.capture;

import io.mendcast.encoder.PictureEncoder;
import io.mendcast.encoder.settings.EncoderSettings;
import io.mendcast.encoder.settings.PictureFormat;
import io.mendcast.input.Input;
import io.mendcast.input.capture.source.Conversion;
import io.mendcast.input.capture.source.DivertedStream;
import io.mendcast.input.capture.source.PictureSource;
import io.mendcast.input.capture.source.TsSource;
import io.mendcast.input.feed.InputNote;
import io.mendcast.input.udp.InputStats;
import io.mendcast.text.Failure;
import io.mendcast.transport.driver.Inlet;
import io.mendcast.transport.driver.SenderDriver;
import io.mendcast.transport.socket.SystemClock;
import java.io.IOException;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicReference;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** An input whose pictures are encoded anew. One thread captures them, and another encodes. */
public final class EncodedInput implements Input, Encoding {
  private static final Logger LOG = LoggerFactory.getLogger(EncodedInput.class);

  /** A recording is decoded this far ahead, to play on while ffmpeg starts for its next pass. */
  private static final double READ_AHEAD_SECONDS = 0.5;

  /** The pictures of a live source that may wait, which is only while the encoder is behind. */
  private static final int LIVE_PICTURES = 3;

  /** Each thread of the encoder gets about half of 720p30. More threads cost bits, and CPU. */
  private static final double MACROBLOCK_RATE_A_THREAD = 62_000;

  private interface Job {
    void run() throws IOException, InterruptedException;
  }

  /** An input of MPEG-TS, and the way from it to the decoder. */
  private record Feeder(Input input, DivertedStream stream) {}

  private final PictureSource source;
  private final EncoderSettings settings;
  private final Search search;
  private final @Nullable Feeder feeder;
  private final FeedWatch feed = new FeedWatch();
  private final List<Thread> threads = new CopyOnWriteArrayList<>();
  private final AtomicReference<@Nullable Throwable> failure = new AtomicReference<>();
  private volatile @Nullable Conversion conversion;
  private volatile @Nullable EncodingLoop loop;
  private volatile boolean closed;

  private EncodedInput(
      PictureSource source, EncoderSettings settings, Search search, @Nullable Feeder feeder) {
    this.search = search;
    this.source = source;
    this.settings = settings;
    this.feeder = feeder;
  }

  /** Returns once a file or a device has proved to have a picture. */
  static EncodedInput of(PictureSource source, EncoderSettings settings, Search search)
      throws IOException, InterruptedException {
    EncodedInput input = new EncodedInput(source, settings, search, null);
    try {
      input.plan();
      return input;
    } catch (IOException | InterruptedException | RuntimeException e) {
      source.close();
      throw e;
    }
  }

  /** Decodes what another input would have sent as it is. */
  static EncodedInput decoding(Input stream, EncoderSettings settings, Search search) {
    DivertedStream diverted = new DivertedStream();
    return new EncodedInput(
        TsSource.live(stream.name(), diverted), settings, search, new Feeder(stream, diverted));
  }

  @Override
  public String name() {
    return source.name();
  }

  @Override
  public void feed(Inlet inlet) {
    SenderDriver sender = inlet.sender();
    if (feeder != null) {
      feeder.input().feed(new Inlet(sender, feeder.stream()));
    }
    start("encoder", () -> encode(sender), sender::endStream);
  }

  /** It counts pictures, since an input that is dead may still send padding and tables. */
  @Override
  public long progress() {
    EncodingLoop running = loop;
    return running == null ? source.picturesRead() : running.progress();
  }

  @Override
  public InputStats stats() {
    return feeder == null ? InputStats.NONE : feeder.input().stats();
  }

  @Override
  public Optional<String> problem() {
    if (feeder == null) {
      return Optional.empty();
    }
    Optional<String> blank =
        feed.problem(feeder.input().progress(), progress(), SystemClock.nowNanos());
    return feeder.input().problem().or(() -> blank);
  }

  @Override
  public List<InputNote> notes() {
    return feeder == null ? List.of() : feeder.input().notes();
  }

  @Override
  public Optional<EncodingStats> encoding() {
    return Optional.ofNullable(loop).map(EncodingLoop::stats);
  }

  @Override
  public void throwIfFailed() throws IOException {
    if (feeder != null) {
      feeder.input().throwIfFailed();
    }
    Failure.throwIfAny(failure.get());
  }

  /** The encoder's thread ends the stream, after the picture that it is at. */
  @Override
  public void finish(Inlet inlet) {
    close();
  }

  @Override
  public void close() {
    closed = true;
    threads.forEach(Thread::interrupt);
    source.close();
    search.close();
    if (feeder != null) {
      feeder.input().close();
    }
  }

  private Conversion plan() throws IOException, InterruptedException {
    Conversion plan = conversion;
    if (plan == null) {
      plan = new Conversion(source.probe(), settings.bitrate(), source.maxFrameRate());
      plan.losses().forEach(loss -> LOG.warn("{} {}", name(), loss));
      if (notes().stream().anyMatch(note -> note.kind() == InputNote.Kind.ON_BACKUP)) {
        LOG.warn(
            "the backup input is on air first, so its size and frame rate hold for the main input too, until the channel restarts; give it those of the main input");
      }
      conversion = plan;
    }
    return plan;
  }

  private void encode(SenderDriver sender) throws IOException, InterruptedException {
    Conversion plan = plan();
    PictureFormat format = plan.format();
    MomentQueue queue = new MomentQueue(waitingPictures(format), format.bytes());
    try (PictureEncoder encoder =
        search.openEncoder(settings, format, plan.hasSound(), encoderThreads(format))) {
      String prepared = search instanceof PreparedSearch ? " from its prepared search" : "";
      LOG.info(
          "encoding {}, as {}{}, with {}",
          plan.summary(),
          settings.codec().label(),
          prepared,
          encoder.name());
      if (!encoder.lacks().isEmpty()) {
        LOG.info(
            "{} ends damage only with key frames; it lacks {}",
            encoder.name(),
            String.join(", ", encoder.lacks()));
      }
      SoundCapture sound =
          source.separateSound().map(device -> new SoundCapture(device, plan)).orElse(null);
      EncodingLoop running =
          new EncodingLoop(source, plan, settings, queue, sound, encoder, search, sender);
      loop = running;
      start("capture", new Capture(source, plan, queue)::readToEnd, queue::end);
      if (sound != null) {
        start("sound", sound::readOn, () -> {});
      }
      running.playToEnd();
    }
  }

  private void start(String name, Job job, Runnable atEnd) {
    Thread thread = new Thread(() -> run(job, atEnd), name);
    thread.setDaemon(true);
    threads.add(thread);
    thread.start();
    if (closed) {
      thread.interrupt();
    }
  }

  private void run(Job job, Runnable atEnd) {
    try {
      job.run();
    } catch (InterruptedException closing) {
      Thread.currentThread().interrupt();
    } catch (IOException | RuntimeException | Error e) {
      if (!closed) {
        failure.compareAndSet(null, e);
      }
    } finally {
      atEnd.run();
    }
  }

  private int waitingPictures(PictureFormat format) {
    boolean live =
        source.pace() == PictureSource.Pace.LIVE || source.pace() == PictureSource.Pace.DEVICE;
    double seconds = live ? 0 : READ_AHEAD_SECONDS;
    // Java allows as much memory outside the heap as in it, and the sockets need some too.
    double affordable = Runtime.getRuntime().maxMemory() / 4.0 / format.bytes();
    return Math.max(LIVE_PICTURES, (int) Math.min(seconds * format.frameRate(), affordable));
  }

  private static int encoderThreads(PictureFormat format) {
    double wanted = format.macroblocks() * format.frameRate() / MACROBLOCK_RATE_A_THREAD;
    return (int) Math.min(Runtime.getRuntime().availableProcessors(), Math.ceil(wanted));
  }
}
