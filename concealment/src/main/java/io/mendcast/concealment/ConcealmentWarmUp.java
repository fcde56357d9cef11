package io.mendcast.concealment;

import static io.mendcast.codec.ts.TsFramer.PACKET_BYTES;
import static java.util.Objects.requireNonNull;

import io.mendcast.concealment.pes.Mending;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/**
 * Conceals holes in a tiny clip. Without this, a stream's first hole would have to wait for the
 * classes and tables to load, and be late.
 */
public final class ConcealmentWarmUp {
  private static final int ROUNDS = 3;
  private static final int PACKETS_BETWEEN_HOLES = 13;

  private ConcealmentWarmUp() {}

  public static void run() {
    byte[] clip;
    try (InputStream in = ConcealmentWarmUp.class.getResourceAsStream("warm-up.ts")) {
      clip = requireNonNull(in).readAllBytes();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    for (int round = 1; round <= ROUNDS; round++) {
      List<Replay.Sent> stream = new ArrayList<>();
      for (int at = 0; at < clip.length; at += PACKET_BYTES) {
        boolean lost = (at / PACKET_BYTES + round) % PACKETS_BETWEEN_HOLES == 0;
        byte[] payload = lost ? Concealer.HOLE : Arrays.copyOfRange(clip, at, at + PACKET_BYTES);
        stream.add(new Replay.Sent(payload, 0));
      }
      Replay.conceal(stream, 0, new Mending(Mending.MotionSources.ALL));
    }
  }
}
