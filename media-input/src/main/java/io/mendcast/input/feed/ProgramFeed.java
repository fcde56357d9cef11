package io.mendcast.input.feed;

import io.mendcast.codec.multiplex.ProgramChoice;
import io.mendcast.codec.multiplex.ProgramCutter;
import io.mendcast.codec.multiplex.ProgramFinder;
import io.mendcast.codec.ts.TsFramer;
import io.mendcast.text.Failure;
import io.mendcast.transport.socket.SystemClock;
import java.io.IOException;
import java.io.InputStream;
import java.util.List;
import java.util.Optional;
import java.util.function.LongSupplier;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** One program of another feed. A live multiplex that lacks it is waited on, since it may come. */
public final class ProgramFeed extends ForwardingState implements Feed {
  private static final Logger LOG = LoggerFactory.getLogger(ProgramFeed.class);

  /** Every table comes within 2 s, so a program is not called missing sooner. */
  private static final long TABLE_PATIENCE_NANOS = 2_500_000_000L;

  private static final long LOOK_NANOS = 250_000_000;

  /** A file is searched this far for the program: 20 s at 50 Mbit/s. */
  private static final int SEARCHED_BYTES = 128 << 20;

  private final Feed source;
  private final ProgramChoice choice;
  private final LongSupplier clock;
  private final Batch batch = new Batch();
  private final ProgramCutter cutter;
  private final TsFramer framer;
  private volatile long packets;
  private volatile @Nullable String missing;
  private volatile boolean scrambled;
  private volatile @Nullable Failure neverFound;

  public ProgramFeed(Feed source, ProgramChoice choice) {
    this(source, choice, SystemClock::nowNanos);
  }

  ProgramFeed(Feed source, ProgramChoice choice, LongSupplier clock) {
    this.source = source;
    this.choice = choice;
    this.clock = clock;
    cutter = new ProgramCutter(choice, batch);
    framer = new TsFramer(cutter);
  }

  /** Fails unless a file has the program near its start. */
  public static void requireIn(InputStream file, String name, ProgramChoice choice)
      throws IOException {
    ProgramFinder finder = new ProgramFinder(choice);
    TsFramer framer = new TsFramer(finder::accept);
    byte[] bytes = new byte[16 * 1024];
    for (int done = 0; done < SEARCHED_BYTES && finder.found() == null; done += bytes.length) {
      int count = file.readNBytes(bytes, 0, bytes.length);
      if (count == 0) {
        break;
      }
      framer.accept(bytes, 0, count);
    }
    if (finder.found() == null) {
      throw Failure.usage(name + " " + finder.whyNotFound());
    }
  }

  @Override
  protected Feed source() {
    return source;
  }

  @Override
  public String name() {
    return choice.orOnly() ? source.name() : choice + " of " + source.name();
  }

  @Override
  public void start(Outlet outlet) {
    source.start(new Cutting(outlet));
  }

  @Override
  public long progress() {
    return packets;
  }

  @Override
  public Optional<String> problem() {
    return source.problem().or(() -> Optional.ofNullable(missing));
  }

  @Override
  public List<InputNote> notes() {
    return scrambled ? List.of(new InputNote(InputNote.Kind.SCRAMBLED, scrambling())) : List.of();
  }

  @Override
  public void throwIfFailed() throws IOException {
    source.throwIfFailed();
    Failure cause = neverFound;
    if (cause != null) {
      throw cause;
    }
  }

  private String scrambling() {
    return name() + " is scrambled, so only a player with its keys can show it";
  }

  private final class Cutting implements Outlet {
    private final Outlet outlet;
    private boolean heard;
    private long foundNanos;
    private long lookNanos;
    private boolean toldOfScrambling;

    Cutting(Outlet outlet) {
      this.outlet = outlet;
    }

    @Override
    public void write(byte[] bytes, int offset, int length) throws InterruptedException {
      framer.accept(bytes, offset, length);
      packets = cutter.packetsPassed();
      long nowNanos = clock.getAsLong();
      if (!heard || nowNanos - lookNanos >= LOOK_NANOS) {
        lookNanos = nowNanos;
        look(nowNanos);
      }
      batch.sendTo(outlet);
    }

    @Override
    public void end() {
      try {
        framer.finish();
        cutter.finish();
        if (heard && !cutter.hasBegun()) {
          neverFound = Failure.usage(source.name() + " " + cutter.whyNotFound().orElseThrow());
        }
        batch.sendTo(outlet);
      } catch (InterruptedException closed) {
        Thread.currentThread().interrupt();
      } finally {
        outlet.end();
      }
    }

    private void look(long nowNanos) {
      Optional<String> why = cutter.whyNotFound();
      foundNanos = why.isEmpty() || !heard ? nowNanos : foundNanos;
      heard = true;
      String before = missing;
      String now =
          nowNanos - foundNanos < TABLE_PATIENCE_NANOS
              ? null
              : source.name() + " " + why.orElse("");
      missing = now;
      if (before == null && now != null) {
        LOG.warn("{}; waiting for it", now);
      } else if (before != null && now == null) {
        LOG.info("{} is there now", name());
      }
      scrambled = cutter.isScrambled();
      if (scrambled && !toldOfScrambling) {
        toldOfScrambling = true;
        LOG.warn("{}", scrambling());
      }
    }
  }
}
