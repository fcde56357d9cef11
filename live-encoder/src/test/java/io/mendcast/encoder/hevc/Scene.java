package io.mendcast.encoder.hevc;

import io.mendcast.encoder.settings.PictureFormat;
import java.nio.ByteBuffer;

/** Small pictures: a background that drifts, and a square that crosses it. */
public final class Scene {
  /** No side is a whole number of blocks. */
  public static final PictureFormat FORMAT = new PictureFormat(124, 180, 30, 1);

  private Scene() {}

  /** Returns a picture, in a direct buffer. */
  public static ByteBuffer picture(int frame) {
    ByteBuffer picture = ByteBuffer.allocateDirect(FORMAT.bytes());
    for (int y = 0; y < FORMAT.height(); y++) {
      for (int x = 0; x < FORMAT.width(); x++) {
        boolean inSquare = Math.abs(x - frame * 3 % 120) < 20 && Math.abs(y - 110) < 20;
        picture.put(inSquare ? wave(x - frame * 3, 2 * y) : wave(x + frame * 0.7, y + frame * 0.3));
      }
    }
    for (int at = 0; picture.hasRemaining(); at++) {
      int width = FORMAT.width() / 2;
      picture.put(wave(at % width + frame * 0.35, Math.floorDiv(at, width) + frame * 0.15));
    }
    return picture.flip();
  }

  private static byte wave(double x, double y) {
    return (byte)
        (128 + 50 * Math.sin(x / 5 + 3 * Math.sin(y / 11)) + 40 * Math.sin(y * y / 900 + x / 17));
  }
}
