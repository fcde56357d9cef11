// Decides when each frame is played. A frame's "lateness" is the page's time at its arrival less its
// own time, and a track's "offset" is the same at the moment of playing. All times are in seconds.
//
// The offset is as small as recent lateness allows. While sound plays, the picture follows it.
import { now } from "./timebase.js";

/** Long enough to hold two key frames, which are the latest to arrive. */
const MEMORY = 20;

/** The most that is waited for uneven arrival. A broadcast's frames vary by up to a second. */
const MAX_SPREAD = 1.2;

/** Tracks that arrive further apart than this are played each by itself. */
const MAX_APART = 3;

/** While lateness falls by this much within so long, the server is still sending what it had kept. */
const CATCH_UP_STEP = 0.2;
const CATCH_UP_PAUSE = 0.3;

/** The time that is allowed for decoding, when the picture is not simply painted as it comes. */
const DECODING = 0.04;

/** With fewer frames a second there are no lips to match, so the sound does not wait for the picture. */
const MIN_FLOW = 5;

export class Lateness {
  /** The least and the most of each second in which something came. */
  #seconds = [];
  #fall = { to: Infinity, at: Infinity };

  /** The least of the last two such seconds. */
  least = Infinity;

  /** What all frames have stayed within, but for those of the worst second. */
  usual = Infinity;
  newest = Infinity;

  /** Tells whether frames have lately come in a row, and not each after a pause. */
  get isFlowing() {
    return this.#seconds.some(({ count }) => count >= MIN_FLOW);
  }

  get isSettled() {
    return now() > this.#fall.at + CATCH_UP_PAUSE;
  }

  note(time) {
    const at = now();
    const late = at - time;
    if (late < (this.isSettled ? this.least - MAX_SPREAD : this.#fall.to - CATCH_UP_STEP)) {
      this.#fall = { to: late, at };
    }
    const forgets = !this.isSettled && late < this.least;
    this.#seconds = forgets ? [] : this.#seconds.filter((second) => second.at > at - MEMORY);
    if (!(this.#seconds.at(-1)?.at > at - 1)) this.#seconds.push({ at, least: late, most: late, count: 0 });
    const second = this.#seconds.at(-1);
    second.count++;
    second.least = Math.min(second.least, late);
    second.most = Math.max(second.most, late);

    this.least = Math.min(...this.#seconds.slice(-2).map(({ least }) => least));
    const worst = this.#seconds.map(({ most }) => most).sort((a, b) => b - a);
    this.usual = Math.min(worst[worst.length > 2 ? 1 : 0], this.least + MAX_SPREAD);
    this.newest = late;
  }
}

export class Clock {
  picture = new Lateness();
  sound = new Lateness();

  /** What the picture's decoder needs to have in hand, or null to paint each frame as it comes. */
  pictureReserve = null;
  #heard = { offset: 0, until: 0 };

  get isSoundHeard() {
    return now() < this.#heard.until;
  }

  /** Returns the time of the picture that is due now. */
  pictureTime() {
    const own = this.#pictureOffset();
    const { offset } = this.#heard;
    return now() - (this.isSoundHeard && Math.abs(offset - own) < MAX_APART ? offset : own);
  }

  /** Returns the offset that the sound should have, if its decoder needs so much in hand. */
  soundOffset(reserve) {
    // Sound that is late is not played at all, so a rise counts at once.
    const own = Math.max(this.sound.usual, this.sound.newest) + reserve;
    const picture = this.#pictureOffset() + DECODING;
    return this.picture.isFlowing && Math.abs(picture - own) < MAX_APART ? Math.max(own, picture) : own;
  }

  /** Takes the time of a piece of sound, and the page's time at which it is really heard. */
  noteHeard(time, at) {
    this.#heard = { offset: at - time, until: at + 1 };
  }

  #pictureOffset() {
    return this.pictureReserve === null ? this.picture.least : this.picture.usual + DECODING + this.pictureReserve;
  }
}
