package io.mendcast.cli.demo;

import static java.util.Objects.requireNonNull;

import io.mendcast.codec.ts.Pacer;
import io.mendcast.codec.ts.TsFramer;
import io.mendcast.input.StreamSource;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.time.Duration;

/** What the demo sends. */
public final class DemoClip {
  /** The synthetic clip that ships with the program; {@code cli/make-demo-clip} makes it. */
  public static final StreamSource BUILT_IN =
      new StreamSource(
          "the built-in clip",
          StreamSource.Kind.STORED,
          () -> requireNonNull(DemoClip.class.getResourceAsStream("/io/mendcast/cli/demo.ts")));

  private DemoClip() {}

  /** Returns the start of a source as clean TS packets, up to a duration and a size. */
  public static byte[] head(StreamSource source, Duration duration, int maxBytes)
      throws IOException {
    ByteArrayOutputStream clean = new ByteArrayOutputStream();
    boolean[] full = {false};
    Pacer pacer =
        new Pacer(
            (packet, offset, timeNanos) -> {
              full[0] |= timeNanos > duration.toNanos() || clean.size() >= maxBytes;
              if (!full[0]) {
                clean.write(packet, offset, TsFramer.PACKET_BYTES);
              }
            });
    TsFramer framer = new TsFramer(pacer);
    try (InputStream in = source.opener().open()) {
      byte[] bytes = new byte[64 * 1024];
      for (int count = in.read(bytes); count >= 0 && !full[0]; count = in.read(bytes)) {
        framer.accept(bytes, 0, count);
      }
    }
    framer.finish();
    pacer.finish();
    return clean.toByteArray();
  }
}
