package io.mendcast.encoder.steering;

/**
 * A frame's place in a decoder's memory.
 *
 * @param count how many frames were kept before it
 * @param kept whether later frames may refer to it
 * @param longTermIndex its long-term slot, or -1
 */
public record Slot(long count, boolean kept, int longTermIndex) {
  public boolean isLongTerm() {
    return longTermIndex >= 0;
  }
}
