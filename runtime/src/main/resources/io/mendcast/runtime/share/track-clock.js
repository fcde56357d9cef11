/** Longer finds a quieter moment, and shorter follows a drifting or jumping clock sooner. */
const SPAN_MS = 5000;

/** If all frames seem this much later than usual for this long, their timestamps have jumped, as they do at a start. */
const JUMP_MS = 100;
const JUMP_PROOF_MS = 400;

/**
 * Turns a track's timestamps into times of performance.now(). Each track has its own origin, and a sound card its own
 * speed. The clocks differ by the least that a frame has lately seemed to take, since a busy host only adds to that.
 */
export class TrackClock {
  #least = Infinity;
  #earlierLeast = Infinity;
  #spanEnd = -Infinity;
  /** While frames seem late: {since, least}. */
  #late = null;

  /** Returns when a frame was captured. It has just come, and sound cannot come before it has lasted. */
  captured(timestampMs, durationMs, now) {
    if (now >= this.#spanEnd) {
      this.#earlierLeast = now < this.#spanEnd + SPAN_MS ? this.#least : Infinity;
      this.#least = Infinity;
      this.#spanEnd = now + SPAN_MS;
    }
    const difference = now - durationMs - timestampMs;
    this.#least = Math.min(this.#least, difference);
    this.#followJump(difference, now);
    return timestampMs + Math.min(this.#least, this.#earlierLeast);
  }

  #followJump(difference, now) {
    if (difference < Math.min(this.#least, this.#earlierLeast) + JUMP_MS) {
      this.#late = null;
      return;
    }
    this.#late = { since: this.#late?.since ?? now, least: Math.min(difference, this.#late?.least ?? Infinity) };
    if (now - this.#late.since >= JUMP_PROOF_MS) {
      this.#least = this.#earlierLeast = this.#late.least;
      this.#late = null;
    }
  }
}
