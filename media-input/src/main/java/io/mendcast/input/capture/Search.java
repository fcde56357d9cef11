package io.mendcast.input.capture;

import io.mendcast.encoder.LiveEncoder;
import io.mendcast.encoder.PictureEncoder;
import io.mendcast.encoder.settings.EncoderSettings;
import io.mendcast.encoder.settings.PictureFormat;
import java.io.IOException;

/** Where an encoder's motion search comes from. */
interface Search extends AutoCloseable {
  /** The encoder does it for each picture. */
  Search LIVE = LiveEncoder::open;

  PictureEncoder openEncoder(
      EncoderSettings settings, PictureFormat format, boolean sound, int threads)
      throws IOException, InterruptedException;

  /** Hears of the source's next picture, and whether that follows no other. */
  default void handlePicture(boolean first) throws IOException {}

  @Override
  default void close() {}
}
