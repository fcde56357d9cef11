package io.mendcast.encoder;

import io.mendcast.codec.ts.TrackEntry;
import io.mendcast.encoder.settings.EncoderStats;
import io.mendcast.protocol.steering.Encoded;
import io.mendcast.protocol.steering.Guidance;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.List;

/**
 * Makes MPEG-TS of raw pictures and of sound, steered by a sender. It is a library in this process,
 * or a program that an {@link ExternalEncoder} stands for. Times are in ticks of 90 kHz, and rise.
 */
public interface PictureEncoder extends AutoCloseable {
  /** Returns what to call it in messages. */
  String name();

  /** Names the kinds of steering that it cannot follow. */
  List<String> lacks();

  /** Lists these tracks from now on. After a change, a key frame lets players begin again. */
  void listTracks(boolean sound, List<TrackEntry> data);

  /** Takes a PES packet of a data track, by its index. It leaves with the next picture. */
  void addData(int track, byte[] pes, long pts);

  /** Takes a frame of AAC with its ADTS header. It leaves with a later picture. */
  void addSound(byte[] adtsFrame, long pts);

  /** Codes a picture from a direct buffer, unless the link has no room for it. */
  Encoded encode(ByteBuffer picture, long pts, Guidance guidance)
      throws IOException, InterruptedException;

  /** Returns the sound, the tables and the clock for a time that gets no picture. */
  Encoded skip(long pts) throws IOException, InterruptedException;

  /** Returns all that it still holds, since the stream ends. */
  default Encoded finish(long pts) throws IOException, InterruptedException {
    return skip(pts);
  }

  /**
   * Changes to the next faster preset for a step of 1, or to the next slower one for -1. That may
   * cost a key frame. Returns false if there is none.
   */
  boolean changePreset(int step);

  /** Returns the totals so far. */
  EncoderStats stats();

  @Override
  void close();
}
