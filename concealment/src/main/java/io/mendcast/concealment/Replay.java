package io.mendcast.concealment;

import io.mendcast.concealment.pes.Mending;
import java.io.ByteArrayOutputStream;
import java.util.List;

/** Conceals a reception that is already over, as a receiver would have while it played. */
public final class Replay {
  /**
   * Whole TS packets that were sent at some time.
   *
   * @param payload {@link Concealer#HOLE} if they stayed lost
   */
  @SuppressWarnings("ArrayRecordComponent") // Never compared.
  public record Sent(byte[] payload, long nanos) {}

  private Replay() {}

  /** Returns the output of a receiver that sees as far ahead as its latency. */
  public static byte[] conceal(List<Sent> stream, long latencyNanos, Mending mending) {
    ByteArrayOutputStream output = new ByteArrayOutputStream();
    Concealer concealer = new Concealer(mending, output::writeBytes);
    List<byte[]> payloads = stream.stream().map(Sent::payload).toList();
    int horizon = 0;
    for (int i = 0; i < stream.size(); i++) {
      Sent sent = stream.get(i);
      while (horizon < stream.size()
          && stream.get(horizon).nanos() <= sent.nanos() + latencyNanos) {
        horizon++;
      }
      if (sent.payload().length == 0) {
        concealer.gap();
      } else {
        List<byte[]> upcoming = payloads.subList(i + 1, Math.max(i + 1, horizon));
        concealer.play(sent.payload(), upcoming, sent.nanos());
      }
    }
    concealer.flush();
    return output.toByteArray();
  }
}
