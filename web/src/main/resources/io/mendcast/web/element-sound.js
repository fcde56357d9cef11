// Plays sound in an audio element, where the browser offers no WebCodecs. Times are in seconds.
import { MediaBuffer, Source } from "./media-buffer.js";
import { now } from "./timebase.js";

/** What an element needs in hand to play without a stall. */
const RESERVE = 0.25;

/** A frame that is off by less follows the one before, and one that is off by more begins anew. */
const TOLERANCE = 0.025;
const MAX_HOLE = 1;

/** The picture follows the sound, so it need only be near its time. */
const NEAR = 0.08;
const JUMP_BEHIND = 0.7;

export class ElementSound {
  static isOffered = Boolean(Source);

  #audio;
  #clock;
  #buffer;

  /** The stream's time less the element's. */
  #shift = NaN;

  constructor({ audio }, format, clock, events) {
    this.#audio = audio;
    this.#clock = clock;
    this.#buffer = new MediaBuffer(audio, format, events, () => this.#steer());
  }

  add({ format, time, samples, data }) {
    const rate = format.track.samplerate;
    const hole = () => time - this.#shift - this.#buffer.end;
    if (!(Math.abs(hole()) < MAX_HOLE)) this.#shift = time - this.#buffer.end;
    if (hole() < -TOLERANCE) return;
    if (hole() > TOLERANCE) {
      const duration = format.silence.samples / rate;
      while (hole() > duration / 2) this.#buffer.add(format.silence.data, duration);
    }
    this.#buffer.add(data, samples / rate);
  }

  step() {
    this.#buffer.flush();
  }

  close() {
    this.#buffer.close();
  }

  #steer() {
    const audio = this.#audio;
    if (audio.seeking || !this.#clock.sound.isSettled) return;
    const wanted = now() - this.#clock.soundOffset(RESERVE) - this.#shift;
    const target = this.#buffer.nearest(wanted, RESERVE / 2);
    const behind = target - audio.currentTime;
    if (audio.paused ? wanted >= target : behind > JUMP_BEHIND) {
      audio.currentTime = target;
      this.#buffer.play();
    } else if (!audio.paused && audio.readyState > 2) {
      const isOff = Math.abs(behind) > (audio.playbackRate === 1 ? NEAR : NEAR / 4);
      this.#buffer.setRate(isOff ? 1.05 ** Math.sign(behind) : 1);
      this.#clock.noteHeard(audio.currentTime + this.#shift, now());
    }
  }
}
