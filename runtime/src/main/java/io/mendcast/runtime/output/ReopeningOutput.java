package io.mendcast.runtime.output;

import io.mendcast.codec.CleanStart;
import io.mendcast.runtime.Failure;
import io.mendcast.transport.socket.RareWarning;
import io.mendcast.transport.socket.SystemClock;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Path;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * A named pipe whose readers come and go. While it has none, the stream is offered to it at each
 * key frame, so nothing is kept for a reader that is not there, and each starts where a decoder
 * can.
 */
final class ReopeningOutput implements Output {
  private static final Logger LOG = LoggerFactory.getLogger(ReopeningOutput.class);

  private final Path path;
  private final RareWarning unusable = new RareWarning(LOG);

  /** Null between offers. */
  private @Nullable Offer offer;

  /** Null until an offer has ended: a reader that comes before the stream gets all of it. */
  private @Nullable CleanStart gate;

  private long droppedPackets;

  ReopeningOutput(Path path) {
    this.path = path;
  }

  @Override
  public void write(byte[] payload) {
    if (offer != null && offer.over) {
      droppedPackets = stats().outputPacketsDropped();
      offer.queue.abandon();
      offer = null;
      gate = new CleanStart();
    }
    for (byte[] piece :
        gate == null ? List.of(payload) : gate.accept(payload, SystemClock.nowNanos())) {
      if (offer == null) {
        offer = new Offer();
      }
      offer.write(piece);
    }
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

  /** The stream from one clean start on, for as long as the pipe has a reader. */
  private final class Offer implements NamedPipe.Listener {
    private volatile boolean hasReader;
    private volatile boolean finishing;
    private volatile boolean over;
    private final StreamOutput queue = StreamOutput.start(this::open, path.toString());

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
