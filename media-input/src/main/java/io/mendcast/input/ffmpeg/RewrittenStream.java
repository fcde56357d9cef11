package io.mendcast.input.ffmpeg;

import io.mendcast.codec.Retimer;
import io.mendcast.codec.ts.PcrFiller;
import io.mendcast.codec.ts.TsFramer;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import org.jspecify.annotations.Nullable;

/** The MPEG-TS that ffmpeg makes of a recording, with the times that it leaves out put in. */
final class RewrittenStream extends InputStream {
  /** Runs when all has been read. It may find that the stream was cut short. */
  interface AtEnd {
    /** Returns how long the recording is, or 0 if that is not known. */
    double seconds() throws IOException;
  }

  private final InputStream source;
  private final AtEnd atEnd;
  private final byte[] chunk = new byte[16 * 1024];
  private final ByteArrayOutputStream rewritten = new ByteArrayOutputStream();
  private final @Nullable Retimer retimer;
  private final PcrFiller filler;
  private final TsFramer framer;
  private ByteBuffer ready = ByteBuffer.allocate(0);
  private boolean ended;

  RewrittenStream(InputStream source, boolean retime, AtEnd atEnd) {
    this.source = source;
    this.atEnd = atEnd;
    filler = new PcrFiller((bytes, at) -> rewritten.write(bytes, at, TsFramer.PACKET_BYTES));
    retimer = retime ? new Retimer(filler) : null;
    framer = new TsFramer(retimer != null ? retimer : filler);
  }

  @Override
  public int read() throws IOException {
    return fill() ? ready.get() & 0xFF : -1;
  }

  @Override
  public int read(byte[] bytes, int offset, int length) throws IOException {
    if (length > 0 && !fill()) {
      return -1;
    }
    int count = Math.min(length, ready.remaining());
    ready.get(bytes, offset, count);
    return count;
  }

  @Override
  public void close() throws IOException {
    source.close();
  }

  private boolean fill() throws IOException {
    while (!ready.hasRemaining() && !ended) {
      int count = source.read(chunk);
      if (count >= 0) {
        framer.accept(chunk, 0, count);
      } else {
        finish();
      }
      ready = ByteBuffer.wrap(rewritten.toByteArray());
      rewritten.reset();
    }
    return ready.hasRemaining();
  }

  private void finish() throws IOException {
    ended = true;
    framer.finish();
    if (retimer != null) {
      retimer.finish();
    }
    double seconds = atEnd.seconds();
    if (seconds > 0) {
      filler.finish(seconds);
    }
  }
}
