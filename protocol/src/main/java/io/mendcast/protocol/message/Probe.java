package io.mendcast.protocol.message;

/**
 * Finds the receivers that cannot read a compact stream. They skip all of that stream's messages,
 * and take this one for the heartbeat of another session, whose poll they answer. Receivers that
 * can read the stream ignore it.
 */
public record Probe(Beacon beacon) implements Message {
  @Override
  public int session() {
    return beacon.session();
  }
}
