package io.mendcast.testkit;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;

/** The demo's clip: 8 s of H.264 at about 1.5 Mbit/s, with a key frame each second. */
public final class TestClip {
  private TestClip() {}

  public static byte[] bytes() {
    try {
      return Files.readAllBytes(
          Needs.checkout().resolve("cli/src/main/resources/io/mendcast/cli/demo.ts"));
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
