package io.mendcast.input.capture.external;

import static com.google.common.base.Preconditions.checkArgument;
import static java.util.Objects.requireNonNull;

import com.google.common.util.concurrent.ThreadFactoryBuilder;
import io.mendcast.codec.AccessUnit;
import io.mendcast.encoder.ExternalEncoder;
import io.mendcast.encoder.ExternalEncoder.Orders;
import io.mendcast.encoder.settings.EncoderSettings;
import io.mendcast.encoder.settings.PictureFormat;
import io.mendcast.encoder.stream.SoundCodec;
import io.mendcast.input.Input;
import io.mendcast.input.capture.Encoding;
import io.mendcast.input.capture.EncodingStats;
import io.mendcast.protocol.steering.Encoded;
import io.mendcast.transport.driver.Inlet;
import io.mendcast.transport.driver.SenderDriver;
import io.mendcast.transport.socket.SystemClock;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * An input that an encoder outside the process feeds: H.264 and sound come in, and orders go back.
 * One encoder may take over from another, and the stream goes on.
 *
 * <p>Times are those of {@link SystemClock}. What is malformed gets an {@link
 * IllegalArgumentException} that names it, and changes nothing. The feeding methods wait for the
 * network's thread, so that one must not call them.
 */
@SuppressWarnings("FutureReturnValueIgnored") // The timer's task reports its own failure.
public final class ExternalInput implements Input, Encoding {
  private static final Logger LOG = LoggerFactory.getLogger(ExternalInput.class);

  /** How often it reads the sender's guidance while no picture comes. */
  private static final int TICK_MILLIS = 20;

  private final String name;
  private final EncoderSettings settings;
  private final double frameRate;
  private final Runnable whenReady;
  private final ScheduledExecutorService timer =
      Executors.newSingleThreadScheduledExecutor(
          new ThreadFactoryBuilder().setNameFormat("encoder").setDaemon(true).build());
  private final AtomicLong ticks = new AtomicLong();

  private volatile @Nullable SenderDriver sender;
  private volatile @Nullable EncodingStats stats;
  private volatile @Nullable String problem;
  private volatile @Nullable RuntimeException failure;
  private @Nullable ExternalEncoder encoder;
  private @Nullable SoundCodec soundCodec;
  private @Nullable PictureFormat format;
  private @Nullable Orders lastOrders;
  private Consumer<Orders> follower = orders -> {};
  private long startNanos;

  /**
   * Makes one that waits for its sender.
   *
   * @param frameRate the most that the encoder will send
   * @param whenReady hears that the sender runs, so that an encoder may start
   */
  public ExternalInput(
      String name, EncoderSettings settings, double frameRate, Runnable whenReady) {
    this.name = name;
    this.settings = settings;
    this.frameRate = frameRate;
    this.whenReady = whenReady;
  }

  /**
   * Starts the stream, or goes on with it, at the next key frame of an encoder.
   *
   * @param offered the codec of its sound, or null if it has none
   * @param follower hears each change of the orders, and must not wait
   * @return the codec of the stream's sound, which stays that of the first encoder
   */
  public synchronized @Nullable SoundCodec start(
      @Nullable SoundCodec offered, Consumer<Orders> follower) {
    if (encoder == null) {
      soundCodec = offered;
      startNanos = SystemClock.nowNanos();
      encoder = new ExternalEncoder(settings, frameRate, offered);
    }
    this.follower = follower;
    lastOrders = null;
    encoder.resume();
    return soundCodec;
  }

  /** Hides the picture and the sound until the next {@link #start}. */
  public synchronized void pause() {
    started().pause();
  }

  /** Takes the size of the pictures from now on, for the status. */
  public synchronized void setSize(int width, int height) {
    format = new PictureFormat(width, height, frameRate, 1);
  }

  /** Takes the access units that {@link ExternalEncoder#setPauseCard} describes. */
  public synchronized void setPauseCard(List<byte[]> accessUnits) {
    started().setPauseCard(accessUnits.stream().map(AccessUnit::of).toList());
  }

  /** Sends an access unit with start codes. */
  public synchronized void addPicture(byte[] accessUnit, long capturedNanos) {
    AccessUnit picture = AccessUnit.of(accessUnit);
    ExternalEncoder running = guided();
    send(running, running.addPicture(picture, capturedNanos - startNanos));
  }

  /** Takes a frame of sound, without a header. */
  public synchronized void addSound(byte[] frame, long capturedNanos) {
    checkArgument(
        frame.length > 0 && frame.length <= SoundCodec.MAX_FRAME_BYTES,
        "a frame of sound of %s bytes",
        frame.length);
    started().addSound(frame, capturedNanos - startNanos);
  }

  /** Says for the status why no picture comes, or with null that one does. */
  public void setProblem(@Nullable String problem) {
    this.problem = problem;
  }

  @Override
  public String name() {
    return name;
  }

  @Override
  public void feed(Inlet inlet) {
    sender = inlet.sender();
    timer.scheduleWithFixedDelay(this::tick, 0, TICK_MILLIS, TimeUnit.MILLISECONDS);
    whenReady.run();
  }

  /** An encoder may rest for as long as it likes. Who runs it says why, by {@link #setProblem}. */
  @Override
  public long progress() {
    return ticks.get();
  }

  @Override
  public Optional<String> problem() {
    return Optional.ofNullable(problem);
  }

  @Override
  public Optional<EncodingStats> encoding() {
    return Optional.ofNullable(stats);
  }

  @Override
  public void throwIfFailed() {
    RuntimeException cause = failure;
    if (cause != null) {
      throw cause;
    }
  }

  @Override
  public void finish(Inlet inlet) {
    close();
    inlet.sender().endStream();
  }

  @Override
  public void close() {
    timer.shutdown();
  }

  private synchronized void tick() {
    ticks.incrementAndGet();
    try {
      if (encoder != null) {
        ExternalEncoder running = guided();
        send(running, running.pollIdle());
      }
    } catch (RuntimeException e) {
      failure = e;
      close();
      requireNonNull(sender).endStream();
    }
  }

  private ExternalEncoder started() {
    return requireNonNull(encoder, "no encoder has started");
  }

  private ExternalEncoder guided() {
    started()
        .handleGuidance(requireNonNull(sender).guidance(), SystemClock.nowNanos() - startNanos);
    return started();
  }

  private void send(ExternalEncoder running, @Nullable Encoded encoded) {
    if (encoded != null) {
      requireNonNull(sender).send(encoded);
    }
    Orders orders = running.pollOrders();
    if (!orders.equals(lastOrders)) {
      lastOrders = orders;
      LOG.debug("{} gets {}", name, orders);
      follower.accept(orders);
    }
    if (encoded != null && format != null) {
      long nanos = SystemClock.nowNanos() - startNanos;
      stats =
          new EncodingStats(
              settings, format, name, ExternalEncoder.LACKS, running.stats(name), nanos, 0);
    }
  }
}
