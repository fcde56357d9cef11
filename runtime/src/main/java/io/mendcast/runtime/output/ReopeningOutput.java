package io.mendcast.runtime.output;

import io.mendcast.codec.CleanStart;
import io.mendcast.codec.ts.TsFramer;
import io.mendcast.codec.ts.TsPacket;
import io.mendcast.text.Failure;
import io.mendcast.transport.socket.RareWarning;
import io.mendcast.transport.socket.SystemClock;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * A named pipe whose readers come and go. While it has none, the stream is offered to it at each
 * key frame, so nothing is kept for a reader that is not there, and each starts where a decoder
 * can. A live encoder makes key frames only on request, so then a null packet, offered a few times
 * a second, finds the next reader.
 */
final class ReopeningOutput implements Output {
  private static final Logger LOG = LoggerFactory.getLogger(ReopeningOutput.class);

  /** More often finds a reader sooner, and each look takes a thread for a moment. */
  private static final long LOOK_INTERVAL_NANOS = 200_000_000;

  private final Path path;
  private final RareWarning unusable = new RareWarning(LOG);

  /** Null between offers. */
  private @Nullable Offer offer;

  /** Null until an offer has ended: a reader that comes before the stream gets all of it. */
  private @Nullable CleanStart gate;

  private long droppedPackets;
  private long nextLookNanos = Long.MIN_VALUE;

  ReopeningOutput(Path path) {
    this.path = path;
  }

  @Override
  public void write(byte[] payload) {
    if (offer != null && offer.over) {
      droppedPackets = stats().outputPacketsDropped();
      offer.queue.abandon();
      gate = offer.awaitsStream ? gate : new CleanStart();
      offer = null;
    }
    for (byte[] piece :
        gate == null ? List.of(payload) : gate.accept(payload, SystemClock.nowNanos())) {
      if (offer == null) {
        offer = new Offer();
      }
      offer.awaitsStream = false;
      offer.write(piece);
    }
  }

  @Override
  public boolean seesAllPlayers() {
    return true;
  }

  @Override
  public boolean pollNewPlayer() {
    if (offer == null && gate != null && SystemClock.nowNanos() >= nextLookNanos) {
      nextLookNanos = SystemClock.nowNanos() + LOOK_INTERVAL_NANOS;
      offer = new Offer();
      offer.awaitsStream = true;
      offer.write(nullPacket());
    }
    if (offer == null || !offer.awaitsStream || !offer.hasReader || offer.told) {
      return false;
    }
    offer.told = true;
    return true;
  }

  @Override
  public OutputStats stats() {
    long now = offer == null ? 0 : offer.queue.stats().outputPacketsDropped();
    return new OutputStats(droppedPackets + now, 0, 0, 0);
  }

  @Override
  public void close() throws IOException {
    if (offer != null) {
      offer.finish();
    }
    // Opening and closing tells a reader that still waits for a key frame that the stream is over.
    new Offer().finish();
  }

  private static byte[] nullPacket() {
    byte[] packet = new byte[TsFramer.PACKET_BYTES];
    Arrays.fill(packet, (byte) 0xff);
    ByteBuffer.wrap(packet).put(TsPacket.SYNC).putShort((short) TsPacket.NULL_PID).put((byte) 0x10);
    return packet;
  }

  /** The stream from one clean start on, for as long as the pipe has a reader. */
  private final class Offer implements NamedPipe.Listener {
    /** Whether it only looks for a reader, since no key frame has come yet. */
    private boolean awaitsStream;

    private boolean told;
    private volatile boolean hasReader;
    private volatile boolean finishing;
    private volatile boolean over;
    private final StreamOutput queue = StreamOutput.start(this::open, path.toString(), true);

    @Override
    public void found() {
      hasReader = true;
      LOG.info("{} has a reader", path);
    }

    @Override
    public synchronized void closed() {
      boolean lost = hasReader && !over && !finishing;
      over = true;
      if (lost) {
        LOG.info("the reader of {} has gone; the next one starts at a key frame", path);
      }
    }

    void write(byte[] payload) {
      try {
        queue.write(payload);
      } catch (IOException noReader) {
        over = true;
      }
    }

    /** Fails only if there is a reader, and it does not take the end. */
    void finish() throws IOException {
      finishing = true;
      try {
        queue.close();
      } catch (IOException e) {
        if (!over) {
          throw e;
        }
      }
    }

    private OutputStream open() throws IOException {
      try {
        return NamedPipe.open(path, this);
      } catch (IOException e) {
        unusable.log("{}; trying again at each key frame", Failure.describe(e));
        over = true;
        throw e;
      }
    }
  }
}
