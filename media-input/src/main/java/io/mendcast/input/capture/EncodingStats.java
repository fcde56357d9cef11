package io.mendcast.input.capture;

import io.mendcast.encoder.settings.EncoderSettings;
import io.mendcast.encoder.settings.EncoderStats;
import io.mendcast.encoder.settings.PictureFormat;
import java.util.List;

/**
 * How an input that is encoded anew has fared.
 *
 * @param name of the encoder
 * @param lacks the kinds of steering that it cannot follow
 * @param nanos the length of the stream so far
 * @param skippedFrames the pictures that the host was too slow for
 */
public record EncodingStats(
    EncoderSettings settings,
    PictureFormat format,
    String name,
    List<String> lacks,
    EncoderStats encoder,
    long nanos,
    long skippedFrames) {
  /** The counts among a channel's totals. Its components are the fields of the JSON. */
  public record Totals(
      long encodedBytes,
      long framesEncoded,
      long framesDropped,
      long framesSkipped,
      long keyFrames,
      long recoveries) {}

  public Totals totals() {
    return new Totals(
        encoder.bytes(),
        encoder.frames(),
        encoder.droppedFrames(),
        skippedFrames,
        encoder.keyFrames(),
        encoder.recoveries());
  }
}
