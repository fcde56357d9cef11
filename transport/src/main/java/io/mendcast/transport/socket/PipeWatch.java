package io.mendcast.transport.socket;

import io.netty.channel.IoEvent;
import io.netty.channel.IoEventLoopGroup;
import io.netty.channel.IoRegistration;
import io.netty.channel.MultiThreadIoEventLoopGroup;
import io.netty.channel.epoll.Epoll;
import io.netty.channel.epoll.EpollIoHandle;
import io.netty.channel.epoll.EpollIoHandler;
import io.netty.channel.epoll.EpollIoOps;
import io.netty.channel.unix.FileDescriptor;
import io.netty.util.concurrent.DefaultThreadFactory;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Optional;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Learns at once that the last reader of a named pipe has gone. Java alone learns that only from
 * its next write. The watch holds the pipe open for writing until it is closed.
 */
@SuppressWarnings("FutureReturnValueIgnored") // Without the watch, the next write tells.
public final class PipeWatch implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(PipeWatch.class);

  private final FileDescriptor pipe;
  private @Nullable IoEventLoopGroup thread;

  private PipeWatch(FileDescriptor pipe) {
    this.pipe = pipe;
  }

  /** Opens a pipe that has a reader, or returns nothing if this host cannot watch it. */
  public static Optional<PipeWatch> open(Path path) {
    // Netty spells every name in UTF-8, and would make a file if that named none.
    boolean spelledAlike =
        "UTF-8".equals(System.getProperty("sun.jnu.encoding"))
            || path.toString().matches("\\p{ASCII}*");
    try {
      return Epoll.isAvailable() && spelledAlike
          ? Optional.of(new PipeWatch(FileDescriptor.from(path.toString())))
          : Optional.empty();
    } catch (IOException e) {
      LOG.debug("cannot watch {}", path, e);
      return Optional.empty();
    }
  }

  /** Calls back, on a thread of its own, once the pipe has no reader. */
  public synchronized void start(Runnable onGone) {
    if (!pipe.isOpen()) {
      return;
    }
    thread =
        new MultiThreadIoEventLoopGroup(
            1, new DefaultThreadFactory("pipe", true), EpollIoHandler.newFactory());
    thread
        .next()
        .register(
            new EpollIoHandle() {
              @Override
              public FileDescriptor fd() {
                return pipe;
              }

              @Override
              public void handle(IoRegistration registration, IoEvent event) {
                registration.cancel();
                onGone.run();
              }

              @Override
              public void close() {
                PipeWatch.this.close();
              }
            })
        .addListener(
            registered -> {
              if (registered.getNow() instanceof IoRegistration registration) {
                registration.submit(EpollIoOps.EPOLLERR);
              }
            });
  }

  @Override
  public synchronized void close() {
    try {
      pipe.close();
    } catch (IOException e) {
      LOG.debug("cannot close a pipe", e);
    }
    if (thread != null) {
      thread.shutdownGracefully(0, 1, TimeUnit.SECONDS);
    }
  }
}
