/** The most that a slow source's frames may grow by. More would overdraw the rate when it speeds up. */
const MAX_GROWTH = 3;

/** A picture stands still if so many frames in a row each take less than this share of their budget. */
const STILL_FRAMES = 3;
const STILL_SHARE = 0.1;

/** A still picture's next change may take half a second of the rate. Dense text gains 7 dB, for about 50% more bytes. */
const STILL_FRAME_RATE = 2;

/**
 * Chooses the frame rate that the encoder is told. It shares the bit rate out by that number, whatever it is given. So
 * a source at half the rate would use half the bits, and the key frame of a slide would be as coarse as that of a film.
 */
export class FrameBudget {
  #fullRate;
  #mayStandStill;
  #smallFrames = STILL_FRAMES;
  /** When frames were encoded, or left out by order: those of the last second, and one before. */
  #times = [];

  /** A camera's picture never stands still. */
  constructor(fullRate, mayStandStill) {
    this.#fullRate = fullRate;
    this.#mayStandStill = mayStandStill;
  }

  handleFrame(now) {
    this.#times.push(now);
    while (this.#times[1] <= now - 1000) {
      this.#times.shift();
    }
  }

  /** Takes the size of a frame that is no key frame, and the rate in bit/s. */
  handleChange(bytes, videoRate) {
    this.#smallFrames = 8 * bytes < (STILL_SHARE * videoRate) / this.#fullRate ? this.#smallFrames + 1 : 0;
  }

  frameRate() {
    if (this.#mayStandStill && this.#smallFrames >= STILL_FRAMES) {
      return STILL_FRAME_RATE;
    }
    const seconds = (this.#times.at(-1) - this.#times[0]) / 1000;
    const measured = seconds >= 1 ? (this.#times.length - 1) / seconds : this.#fullRate;
    return Math.round(Math.min(this.#fullRate, Math.max(this.#fullRate / MAX_GROWTH, measured)));
  }
}
