package io.mendcast.encoder.settings;

import java.util.List;

/**
 * How an encoder has fared.
 *
 * @param preset of the library
 * @param targetRate what it aims at, in bit/s of the whole stream
 * @param bytes of the stream so far
 * @param droppedFrames the pictures that it left out because the link was full
 * @param recoveries how often it has ended damage
 * @param events the latest recoveries and key frames, oldest first
 */
public record EncoderStats(
    String preset,
    double targetRate,
    long bytes,
    long frames,
    long droppedFrames,
    long keyFrames,
    long recoveries,
    List<Event> events) {
  /** Why a frame does not follow from the one before it. */
  public enum Cause {
    /** The stream begins, or the encoder has changed its preset. */
    START,
    /** The last key frame is long ago. */
    INTERVAL,
    /** A receiver or a player is new. */
    JOINER,
    /** Receivers lack a frame. */
    DAMAGE
  }

  /**
   * One recovery or key frame.
   *
   * @param frame its number, from 0
   * @param nanos its time since the first picture
   * @param framesBack how far back its reference lies; 0 for a key frame
   * @param receivers about how many had damage
   */
  public record Event(
      long frame, long nanos, Cause cause, int framesBack, double receivers, int bytes) {}
}
