package io.mendcast.transport.upkeep;

import io.mendcast.text.Platform;
import java.util.function.Consumer;
import java.util.function.IntUnaryOperator;

/** Keeps a socket's receive buffer large enough for its traffic, or says why it cannot. */
public final class ReceiveBufferSizer {
  /** Enough up to 160 Mbit/s. The kernel spends it only while it is in use. */
  static final int FIRST_BYTES = 4 << 20;

  /** Bounds what a flood can make the kernel hold. */
  private static final int MAX_BYTES = 64 << 20;

  /**
   * The buffer should hold this much traffic: what comes at once after Wi-Fi power saving has held
   * multicast back, or what piles up while this process is paused.
   */
  private static final double BUFFERED_SECONDS = 0.2;

  private final IntUnaryOperator resize;
  private final Consumer<String> warn;
  private int grantedBytes;
  private boolean warned;

  /** {@code resize} asks the system for so many bytes, and returns how many the socket has. */
  public ReceiveBufferSizer(IntUnaryOperator resize, Consumer<String> warn) {
    this.resize = resize;
    this.warn = warn;
    grantedBytes = resize.applyAsInt(FIRST_BYTES);
  }

  public void fit(double bytesPerSecond) {
    int neededBytes = (int) Math.min(MAX_BYTES, bytesPerSecond * BUFFERED_SECONDS);
    if (neededBytes <= grantedBytes) {
      return;
    }
    // It asks again even after a refusal, so that a raised limit takes effect without a restart.
    int askedBytes = Math.min(MAX_BYTES, Math.max(FIRST_BYTES, 2 * neededBytes));
    grantedBytes = resize.applyAsInt(askedBytes);
    if (grantedBytes < neededBytes && !warned) {
      warned = true;
      warn.accept(
          "the system caps a socket's buffer at %d bytes, too little for %d Mbit/s; %s"
              .formatted(
                  grantedBytes,
                  Math.round(bytesPerSecond * Byte.SIZE / 1e6),
                  Platform.current().howToAllowReceiveBuffer(askedBytes)));
    }
  }
}
