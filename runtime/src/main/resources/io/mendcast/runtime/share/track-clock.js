/** Longer finds a quieter moment, and shorter follows a drifting or jumping clock sooner. */
const SPAN_MS = 5000;

/**
 * Turns a track's timestamps into times of performance.now(). Each track has its own origin, and a sound card its own
 * speed. The clocks differ by the least that a frame has lately seemed to take, since a busy host only adds to that.
 */
export class TrackClock {
  #least = Infinity;
  #earlierLeast = Infinity;
  #spanEnd = -Infinity;

  /** Returns when a frame was captured. It has just come, and sound cannot come before it has lasted. */
  captured(timestampMs, durationMs, now) {
    if (now >= this.#spanEnd) {
      this.#earlierLeast = now < this.#spanEnd + SPAN_MS ? this.#least : Infinity;
      this.#least = Infinity;
      this.#spanEnd = now + SPAN_MS;
    }
    this.#least = Math.min(this.#least, now - durationMs - timestampMs);
    return timestampMs + Math.min(this.#least, this.#earlierLeast);
  }
}
