package io.mendcast.input.capture.child;

import static java.nio.charset.StandardCharsets.US_ASCII;

import com.google.common.io.LittleEndianDataOutputStream;
import io.mendcast.codec.AccessUnit;
import io.mendcast.codec.AccessUnitReader;
import io.mendcast.encoder.settings.PictureFormat;
import io.mendcast.input.capture.source.NutReader;
import io.mendcast.input.ffmpeg.Ffmpeg;
import io.mendcast.input.ffmpeg.FfmpegInput;
import io.mendcast.input.ffmpeg.FfmpegRun;
import io.mendcast.transport.socket.SystemClock;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Deque;
import java.util.List;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * One run of an encoder in ffmpeg. Raw pictures go to its standard input as IVF, and coded ones
 * come from its standard output as NUT. Each pipe has a thread, so that a child that hangs blocks
 * no caller.
 *
 * <p>The pictures are numbered, and ffmpeg takes the numbers for times. Leaving a number out asks
 * for a key frame, so no further pipe is needed.
 */
final class EncoderProcess implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(EncoderProcess.class);

  /** The time of a grey picture, which only gets the encoder going. */
  static final long NO_PTS = -1;

  /** The frame rate is a fraction with this below, so that NTSC's rates are exact. */
  private static final int RATE_DENOMINATOR = 1001;

  private static final int IVF_HEADER_BYTES = 32;
  private static final int MAX_CODED_BYTES = 32 << 20;
  private static final int MAX_UNWRITTEN = 3;

  private static final String INPUT =
      "-probesize 32 -analyzeduration 0 -fpsprobesize 0 -threads 1 -f ivf -i pipe:0";

  /** In NUT, most encoders put their parameter sets only in the header. The filter copies them. */
  private static final String OUTPUT =
      "-bsf:v dump_extra=freq=keyframe -write_index 0 -flush_packets 1 -f nut pipe:1";

  /** A coded picture, and the time that it was given with. */
  record Coded(AccessUnit picture, long pts) {}

  @SuppressWarnings("ArrayRecordComponent") // Never compared.
  private record Raw(byte[] bytes, long number) {}

  private record Given(long number, long pts) {}

  private final EncoderOptions options;
  private final PictureFormat format;
  private final int rateNumerator;
  private final FfmpegRun run;
  private final Deque<Raw> unwritten = new ArrayDeque<>();
  private final Deque<byte[]> spares = new ArrayDeque<>();
  private final Deque<Given> held = new ArrayDeque<>();
  private final List<Coded> coded = new ArrayList<>();
  private byte @Nullable [] grey;
  private long nextNumber;
  private long heardNanos;
  private boolean hasCoded;
  private boolean inputEnded;
  private @Nullable String endReason;
  private boolean signalled;

  private EncoderProcess(Ffmpeg ffmpeg, EncoderOptions options, int threads) throws IOException {
    this.options = options;
    format = options.format();
    rateNumerator = (int) Math.round(format.frameRate() * RATE_DENOMINATOR);
    List<String> output = new ArrayList<>(options.arguments(threads));
    output.add("-force_key_frames");
    output.add("expr:gt(round(t*" + rateNumerator + "/" + RATE_DENOMINATOR + ")-n,n_forced)");
    output.addAll(List.of(OUTPUT.split(" ")));
    run = ffmpeg.start(new FfmpegInput(List.of(INPUT.split(" ")), null), output);
  }

  static EncoderProcess start(Ffmpeg ffmpeg, EncoderOptions options, int threads)
      throws IOException {
    EncoderProcess process = new EncoderProcess(ffmpeg, options, threads);
    FfmpegRun.startThread(process::writeAll, "encoder-in");
    FfmpegRun.startThread(process::readAll, "encoder-out");
    return process;
  }

  EncoderOptions options() {
    return options;
  }

  /** Tells whether ffmpeg reads its pictures about as fast as they are given. */
  synchronized boolean hasRoom() {
    return unwritten.size() < MAX_UNWRITTEN;
  }

  /** Copies a picture, to be coded. */
  synchronized void give(ByteBuffer picture, long pts, boolean key) {
    byte[] bytes = spares.isEmpty() ? new byte[format.bytes()] : spares.pop();
    picture.get(0, bytes);
    add(bytes, pts, key);
  }

  /** Gives it a grey picture, which takes hardly any bits. */
  synchronized void giveGrey(boolean key) {
    if (grey == null) {
      grey = new byte[format.bytes()];
      Arrays.fill(grey, (byte) 128);
    }
    add(grey, NO_PTS, key);
  }

  /** Returns how many of the pictures that it was given have yet to come back. */
  synchronized int held() {
    return held.size();
  }

  /** Tells whether any picture has come back. */
  synchronized boolean hasCoded() {
    return hasCoded;
  }

  /** Waits until it holds at most so many pictures, or has ended, but no longer than a limit. */
  synchronized void awaitHeld(int most, Duration limit) throws InterruptedException {
    long endNanos = SystemClock.nowNanos() + limit.toNanos();
    while (held.size() > most && endReason == null && SystemClock.nowNanos() < endNanos) {
      TimeUnit.NANOSECONDS.timedWait(this, endNanos - SystemClock.nowNanos());
    }
  }

  /** Returns the pictures that have come back since the last call. */
  synchronized List<Coded> take() {
    List<Coded> taken = List.copyOf(coded);
    coded.clear();
    return taken;
  }

  /** Returns why it has ended, or null while it runs. */
  synchronized @Nullable String endReason() {
    return endReason;
  }

  /** Tells whether it was asked to end, as Ctrl-C asks all of a terminal's programs. */
  synchronized boolean wasSignalled() {
    return signalled;
  }

  /** Returns how long it has held pictures without giving one back. */
  synchronized Duration silence() {
    return Duration.ofNanos(held.isEmpty() ? 0 : SystemClock.nowNanos() - heardNanos);
  }

  /** Has it give back what it holds, and end. */
  synchronized void endInput() {
    inputEnded = true;
    notifyAll();
  }

  /** Ends it on a thread of its own, since that waits for a write that is under way. */
  @Override
  public void close() {
    endInput();
    FfmpegRun.startThread(run::close, "encoder-end");
  }

  private void add(byte[] bytes, long pts, boolean key) {
    nextNumber += key && nextNumber > 0 ? 1 : 0;
    heardNanos = held.isEmpty() ? SystemClock.nowNanos() : heardNanos;
    held.add(new Given(nextNumber, pts));
    unwritten.add(new Raw(bytes, nextNumber++));
    notifyAll();
  }

  private void writeAll() {
    try (OutputStream out = run.stdin()) {
      LittleEndianDataOutputStream fields = new LittleEndianDataOutputStream(out);
      out.write("DKIF".getBytes(US_ASCII));
      fields.writeShort(0); // version
      fields.writeShort(IVF_HEADER_BYTES);
      out.write("I420".getBytes(US_ASCII));
      fields.writeShort(format.width());
      fields.writeShort(format.height());
      fields.writeInt(rateNumerator);
      fields.writeInt(RATE_DENOMINATOR);
      fields.writeLong(0); // an unknown length
      for (Raw raw = nextRaw(); raw != null; raw = nextRaw()) {
        fields.writeInt(format.bytes());
        fields.writeLong(raw.number());
        out.write(raw.bytes());
        out.flush();
        handleWritten();
      }
    } catch (IOException e) {
      LOG.debug("the encoder ended before its input", e);
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
  }

  private synchronized @Nullable Raw nextRaw() throws InterruptedException {
    while (unwritten.isEmpty() && !inputEnded) {
      wait();
    }
    return unwritten.peek();
  }

  @SuppressWarnings("ReferenceEquality")
  private synchronized void handleWritten() {
    byte[] bytes = unwritten.remove().bytes();
    if (bytes != grey) {
      spares.push(bytes);
    }
  }

  private void readAll() {
    try {
      try {
        readPictures();
      } catch (IOException e) {
        LOG.debug("the encoder's output was cut short", e);
        // One that fails says why, and ends. One that writes nonsense must be ended.
        if (!run.endsWithin(Duration.ofSeconds(1))) {
          run.close();
          throw e;
        }
      }
      String reason = run.reason();
      // The first error is the encoder's own. Those of ffmpeg's other parts follow from it.
      handleEnd(
          run.log().find("\\[(?:error|fatal)] (.*[^.\\s])").map(at -> at.group(1)).orElse(reason),
          run.wasSignalled());
    } catch (IOException e) {
      handleEnd(String.valueOf(e.getMessage()), false);
    }
  }

  private void readPictures() throws IOException {
    NutReader nut = new NutReader(run);
    AccessUnitReader reader = new AccessUnitReader(options.codec().syntax());
    long lastNumber = 0;
    for (NutReader.Frame frame = nut.next(); frame != null; frame = nut.next()) {
      AccessUnit picture = reader.read(nut.readBytes(frame, MAX_CODED_BYTES));
      long number = Math.round((double) frame.pts() / 90_000 * rateNumerator / RATE_DENOMINATOR);
      if (picture != null) {
        if (number < lastNumber) {
          throw new IOException("it makes B-frames, which a live stream cannot wait for");
        }
        lastNumber = number;
        handleCoded(picture, number);
      }
    }
  }

  /** An encoder may leave pictures out. */
  private synchronized void handleCoded(AccessUnit picture, long number) {
    Given given = held.poll();
    while (!held.isEmpty() && held.element().number() <= number) {
      given = held.remove();
    }
    if (given != null) {
      coded.add(new Coded(picture, given.pts()));
      hasCoded = true;
      heardNanos = SystemClock.nowNanos();
      notifyAll();
    }
  }

  private synchronized void handleEnd(String reason, boolean bySignal) {
    endReason = reason;
    signalled = bySignal;
    notifyAll();
  }
}
