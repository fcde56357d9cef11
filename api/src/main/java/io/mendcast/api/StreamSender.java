package io.mendcast.api;

import com.google.common.annotations.VisibleForTesting;
import io.mendcast.input.CallerInput;
import io.mendcast.runtime.channel.SenderChannel;
import io.mendcast.sender.settings.SenderSettings;
import io.mendcast.vector.VectorKernel;
import java.io.Closeable;
import java.io.IOException;
import java.io.InputStream;
import java.io.InterruptedIOException;
import java.time.Duration;
import java.util.Objects;

/**
 * Sends one MPEG-TS stream to a group, and repairs it on a thread of its own. One thread at a time
 * gives it the stream; any thread may call the other methods.
 */
public final class StreamSender implements Closeable {

  /** How much longer than the latency {@link #close} waits for the sender to finish its repairs. */
  private static final Duration PATIENCE = Duration.ofSeconds(5);

  private final Group group;
  private final StreamOptions options;
  private final Duration latency;
  private final CallerInput input = new CallerInput();
  private final SenderChannel channel;

  private StreamSender(Group group, StreamOptions options) {
    this.group = group;
    this.options = options;
    SenderSettings settings = options.senderSettings(group);
    latency = settings.latency();
    channel =
        new SenderChannel(
            new SenderChannel.Setup(
                group.settings(),
                /* listen= */ null,
                settings,
                sockets -> input,
                group.wires(),
                /* awaitWarmUp= */ () -> {}));
  }

  /**
   * Opens a sender that is told only its latency and its repair budget.
   *
   * @param latency from sending to playout, 20 ms to 30 s; one second suits most networks
   * @param repairBudget the most repair bytes, as a share of the stream's, such as 0.25
   */
  public static StreamSender open(Group group, Duration latency, double repairBudget)
      throws IOException, InterruptedException {
    return open(
        group, StreamOptions.defaults().withLatency(latency).withRepairBudget(repairBudget));
  }

  /** Opens a sender. */
  public static StreamSender open(Group group, StreamOptions options)
      throws IOException, InterruptedException {
    StreamSender sender = new StreamSender(group, options);
    VectorKernel.install();
    sender.channel.open();
    return sender;
  }

  /** Sends the next bytes of a live stream now. They need not be whole TS packets. */
  public void write(byte[] bytes, int offset, int length) throws IOException, InterruptedException {
    Objects.checkFromIndexSize(offset, length, bytes.length);
    input.write(bytes, offset, length);
  }

  /** Sends a recording in real time, by its own clock, and returns at its end. */
  public void play(InputStream recording) throws IOException, InterruptedException {
    input.play(recording);
  }

  /** Changes the repair budget, without a gap in the stream. The other options stay as stated. */
  public void setRepairBudget(double share) {
    channel.reconfigure(options.withRepairBudget(share).senderSettings(group));
  }

  /** Returns how many receivers have been heard lately, directly or through proxies. */
  public long receivers() {
    return channel.stats().receivers();
  }

  /** Announces the end of the stream, and stays for up to the latency to repair the last of it. */
  @Override
  public void close() throws IOException {
    input.close();
    try (channel) {
      channel.finish();
      channel.awaitEnd(latency.plus(PATIENCE));
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw new InterruptedIOException("interrupted while ending the stream to " + group);
    }
  }

  /** Returns the settings that the engine runs with. */
  @VisibleForTesting
  SenderSettings settings() {
    return channel.view().orElseThrow().settings();
  }
}
