// Turns the time stamps of a stream's picture and sound into seconds that only go forward. A stamp
// counts 90,000 ticks a second in 33 bits that wrap, and jumps when a file loops or a sender restarts.
const TICKS_A_SECOND = 90000;
const WRAP = 2 ** 33;

/** Where B frames have no decoding time, the stamps go back a little without a jump. */
const MAX_STEP_BACK = 0.25;

/** What the server has kept comes all at once, so stamps may run ahead of the time that passes. */
const MAX_STEP_AHEAD = 10;

/** The tracks jump at different places in the stream, but within this many seconds of each other. */
const JUMP_SPREAD = 1.5;

export const now = () => performance.now() / 1000;

/** Returns how many seconds later the first stamp is than the second, by the shorter way round. */
export const secondsAfter = (later, earlier) =>
  (later - earlier - WRAP * Math.round((later - earlier) / WRAP)) / TICKS_A_SECOND;

class Track {
  /** The latest stamp, its seconds, and when it came. */
  last = null;
  jumpedAt = -Infinity;
  #step = 0.04;

  /** Goes on from its own last stamp, or from that of another track. */
  place(ticks, other = null) {
    const from = other ?? this.last ?? { ticks, seconds: 0 };
    let seconds = from.seconds + secondsAfter(ticks, from.ticks);
    if (this.last) {
      const step = secondsAfter(ticks, this.last.ticks);
      const passed = now() - this.last.at;
      if (step < -MAX_STEP_BACK || step > passed + MAX_STEP_AHEAD) {
        seconds = this.last.seconds + (passed > 1 ? passed : this.#step);
        this.jumpedAt = now();
      } else if (step > 0 && step < 1) {
        this.#step = step;
      }
    }
    this.last = { ticks, seconds, at: now() };
    return seconds;
  }
}

export class Timebase {
  #picture = new Track();
  #sound = new Track();

  placePicture(ticks) {
    return this.#picture.place(ticks, this.#picture.last ? null : this.#sound.last);
  }

  /** The sound goes by the picture's stamps, except while one has jumped and the other may not have. */
  placeSound(ticks) {
    const settled = now() > Math.max(this.#picture.jumpedAt, this.#sound.jumpedAt) + JUMP_SPREAD;
    return this.#sound.place(ticks, settled || !this.#sound.last ? this.#picture.last : null);
  }
}
