package io.mendcast.input;

import io.mendcast.codec.AccessUnit;
import io.mendcast.codec.AccessUnitReader;
import io.mendcast.codec.NalSyntax;
import io.mendcast.codec.h264.H264Splitter;
import io.mendcast.codec.h264.H264Timing;
import io.mendcast.codec.ts.TsMuxer;
import io.mendcast.text.Failure;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.util.function.LongSupplier;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Makes MPEG-TS of raw H.264 from a pipe, such as a camera's. A read gives one picture at most. */
final class RawH264Stream extends InputStream {
  private static final Logger LOG = LoggerFactory.getLogger(RawH264Stream.class);

  private static final int TICKS_A_SECOND = 90_000;

  /** More than the largest frame of level 5.2. */
  private static final int MAX_PICTURE_BYTES = 16 << 20;

  /** Players need a clock reference every 100 ms (ISO/IEC 13818-1, 2.7.2). */
  private static final long MAX_CLOCK_STEP_TICKS = TICKS_A_SECOND / 10;

  /** A longer pause of the source is a jump of the clock. */
  private static final long MAX_FILLED_TICKS = 10 * TICKS_A_SECOND;

  /** A picture's packets are spread at this many bit/s, but over half a frame at most. */
  private static final double BURST_RATE = 20e6;

  /** So many pictures without parameter sets are more than the rest of a GOP. */
  private static final int SKIPS_TO_TELL = 150;

  private static final String ADVICE =
      "have the encoder repeat them (rpicam-vid --inline), or start it after the sender";

  private final String name;
  private final InputStream in;
  private final LongSupplier nanoClock;
  private final H264Splitter splitter = new H264Splitter();
  private final AccessUnitReader reader = new AccessUnitReader(NalSyntax.H264);
  private final H264Timing timing = new H264Timing();
  private final PictureClock clock = new PictureClock();
  private final TsMuxer muxer = new TsMuxer(NalSyntax.H264.streamType(), null);
  private final byte[] chunk = new byte[64 * 1024];
  private ByteArrayInputStream ready = new ByteArrayInputStream(new byte[0]);
  private long clockTicks = TICKS_A_SECOND;
  private long skipped;
  private boolean ended;

  RawH264Stream(String name, InputStream in, LongSupplier nanoClock) {
    this.name = name;
    this.in = in;
    this.nanoClock = nanoClock;
  }

  @Override
  public int read() throws IOException {
    return fill() ? ready.read() : -1;
  }

  @Override
  public int read(byte[] bytes, int offset, int length) throws IOException {
    return fill() ? ready.read(bytes, offset, length) : -1;
  }

  @Override
  public void close() throws IOException {
    in.close();
  }

  private boolean fill() throws IOException {
    while (ready.available() == 0 && !ended) {
      AccessUnit picture = reader.read(nextUnit());
      if (picture != null) {
        write(picture);
      } else if (++skipped == SKIPS_TO_TELL) {
        LOG.warn("{} has given H.264 without its parameter sets so far; {}", name, ADVICE);
      }
    }
    if (muxer.packets() == 0) {
      throw Failure.usage(
          name + " ended without a picture of H.264 and its parameter sets; " + ADVICE);
    }
    return ready.available() > 0;
  }

  private byte[] nextUnit() throws IOException {
    while (true) {
      byte[] unit = splitter.poll();
      if (unit != null) {
        return unit;
      }
      if (splitter.waitingBytes() > MAX_PICTURE_BYTES) {
        throw Failure.atRunTime(
            name + " gave 16 MB without a new picture of H.264; check the program that feeds it");
      }
      long startNanos = nanoClock.getAsLong();
      int count = in.read(chunk);
      clock.handleWait((double) (nanoClock.getAsLong() - startNanos) / 1e9);
      if (count < 0) {
        ended = true;
        return splitter.finish();
      }
      splitter.add(chunk, count);
    }
  }

  private void write(AccessUnit picture) {
    H264Timing.Picture times = timing.next(picture.units());
    double nowSeconds = (double) nanoClock.getAsLong() / 1e9;
    long dts = ticks(1 + clock.next(times.frames(), times.frameSeconds(), nowSeconds));
    if (muxer.packets() == 0) {
      LOG.info("{} is raw H.264, which is packed as MPEG-TS without sound", name);
    }
    while (dts - clockTicks > MAX_CLOCK_STEP_TICKS && dts - clockTicks < MAX_FILLED_TICKS) {
      clockTicks += MAX_CLOCK_STEP_TICKS;
      muxer.writeClock(clockTicks);
    }
    byte[] unit = picture.bytes();
    muxer.writeTables(dts, picture.isKey());
    long pts = dts + ticks(times.framesHeld() * clock.frameSeconds());
    muxer.writeReorderedPicture(unit, pts, dts, picture.isKey());
    // The sender holds packets until it reads the next PCR, so one follows at once.
    double burstSeconds = (double) unit.length * Byte.SIZE / BURST_RATE;
    clockTicks =
        dts + 1 + ticks(Math.min(burstSeconds, 0.4 * times.frames() * clock.frameSeconds()));
    muxer.writeClock(clockTicks);
    ready = new ByteArrayInputStream(muxer.take());
  }

  private static long ticks(double seconds) {
    return Math.round(seconds * TICKS_A_SECOND);
  }
}
