package io.mendcast.runtime.recording;

import io.mendcast.codec.ts.Program;
import io.mendcast.codec.ts.TsPacket;
import io.mendcast.input.ffmpeg.Ffmpeg;
import io.mendcast.input.ffmpeg.FfmpegInput;
import io.mendcast.input.ffmpeg.FfmpegRun;
import java.io.DataInputStream;
import java.io.EOFException;
import java.io.IOException;
import java.io.InterruptedIOException;
import java.util.Arrays;
import java.util.List;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** A run of ffmpeg that makes stereo AAC at 48 kHz of one unbroken stretch of sound. */
final class SoundConverter {
  private static final Logger LOG = LoggerFactory.getLogger(SoundConverter.class);
  private static final int ADTS_HEADER_BYTES = 7;

  /** It fills or cuts where the sound strays from its stamps by 30 ms, as after a lost packet. */
  private static final String OUTPUT =
      "-map 0:i:%d -af aresample=48000:async=1:min_hard_comp=0.03 -ac 2 -c:a aac -b:a 160k"
          + " -max_error_rate 1 -flush_packets 1 -f adts pipe:1";

  /** Takes each frame with its ADTS header, on the converter's thread. */
  interface Sink {
    void accept(byte[] frame, long time) throws IOException;
  }

  private final Ffmpeg ffmpeg;
  private final String codec;
  private final FfmpegRun run;
  private final Thread reader;

  /** {@code time} is that of the first packet to come. */
  SoundConverter(Ffmpeg ffmpeg, Program.Stream stream, byte[] tables, long time, Sink sink)
      throws IOException {
    this.ffmpeg = ffmpeg;
    codec = stream.codec();
    String output = OUTPUT.replace("%d", Integer.toString(stream.pid()));
    run = ffmpeg.start(FfmpegInput.tsFromCaller(200_000), List.of(output.split(" ", -1)));
    // The encoder puts one frame of its own before the sound.
    reader =
        FfmpegRun.startThread(() -> read(time - SoundTrack.FRAME_TICKS, sink), "recording-sound");
    accept(tables);
  }

  /** Takes TS packets, and returns false if ffmpeg has ended. */
  boolean accept(byte[] packets) {
    try {
      run.stdin().write(packets);
      run.stdin().flush();
      return true;
    } catch (IOException e) {
      LOG.debug("the converter of sound has ended", e);
      return false;
    }
  }

  /** Returns when the sink has had the last frame. */
  void finish() throws IOException {
    try (run) {
      run.endInput();
      reader.join();
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw new InterruptedIOException();
    }
  }

  private void read(long firstTime, Sink sink) {
    DataInputStream in = new DataInputStream(run);
    byte[] header = new byte[ADTS_HEADER_BYTES];
    for (long time = firstTime; ; time += SoundTrack.FRAME_TICKS) {
      byte[] frame;
      try {
        in.readFully(header);
        int length = (header[3] & 3) << 11 | TsPacket.uint16(header, 4) >> 5;
        frame = Arrays.copyOf(header, Math.max(length, header.length));
        in.readFully(frame, header.length, frame.length - header.length);
      } catch (EOFException e) {
        return;
      } catch (IOException e) {
        tellOfFailure();
        return;
      }
      try {
        sink.accept(frame, time);
      } catch (IOException e) {
        // The file has failed, and tells the recorder's thread so. Nobody reads this run any more.
        run.close();
        return;
      }
    }
  }

  private void tellOfFailure() {
    try {
      if (!run.wasSignalled()) {
        ffmpeg.warnOnce(
            "the recording has silence for sound in %s that ffmpeg cannot convert: %s"
                .formatted(codec, run.reason()));
      }
    } catch (InterruptedIOException e) {
      Thread.currentThread().interrupt();
    }
  }
}
