package io.mendcast.input;

import org.jspecify.annotations.Nullable;

/**
 * What the user has stated of a screen or a camera.
 *
 * @param sound the device that records the sound, {@link #DEFAULT_SOUND}, or null for no sound
 * @param monitor counted from 1
 * @param size of the pictures that are sent
 */
public record DeviceSettings(
    @Nullable String sound,
    @Nullable Integer monitor,
    @Nullable Size size,
    @Nullable Integer frameRate) {
  public static final DeviceSettings NONE = new DeviceSettings(null, null, null, null);

  /** The device that the system records from. */
  public static final String DEFAULT_SOUND = "default";

  /** In pixels. */
  public record Size(int width, int height) {
    @Override
    public String toString() {
      return width + "x" + height;
    }
  }
}
