// One unbroken run of one track in a media element, fed through Media Source Extensions. A browser
// stops at any gap, so samples lie end to end from time 0. Times are in seconds.
import { fragmentOf, headerOf } from "./mp4.js";

/** An iPhone has only the second, from iOS 17.1. */
export const Source = window.MediaSource ?? window.ManagedMediaSource;

const VIDEO_TICKS_A_SECOND = 90000;
const STEER_MILLIS = 50;

/** Browsers round the time that an element is set to. */
const ROUNDING = 0.002;

/** While nothing plays, as in a pause, this much of the past is kept at most, in whole GOPs. */
const MAX_KEPT = 10;

/** What may wait for a browser that takes nothing, as in a tab that was never shown. */
const MAX_WAITING_BYTES = 32 << 20;

export class MediaBuffer {
  /** The times at which a decoder can begin, a second or more apart. */
  keyTimes = [];
  #element;
  #format;
  #events;
  #ticksASecond;
  #source = new Source();
  #buffer = null;
  #closing = new AbortController();
  #timer;
  #waiting = [];
  #waitingBytes = 0;
  #fragments = 0;
  #appendedTicks = 0;
  #endTicks = 0;

  /** It calls steer many times a second, once the element has something to play. */
  constructor(element, format, events, steer) {
    this.#element = element;
    this.#format = format;
    this.#events = events;
    this.#ticksASecond = format.track.samplerate ?? VIDEO_TICKS_A_SECOND;
    const { signal } = this.#closing;
    this.#source.addEventListener("sourceopen", () => this.flush(), { signal });
    element.addEventListener("error", () => events.onFailure(element.error), { signal });
    for (const type of ["loadeddata", "timeupdate"]) {
      element.addEventListener(type, () => element.readyState >= 2 && events.onPlaying(), { signal });
    }
    element.src = URL.createObjectURL(this.#source);
    this.#timer = setInterval(() => element.buffered.length > 0 && steer(), STEER_MILLIS);
  }

  get end() {
    return this.#endTicks / this.#ticksASecond;
  }

  /** Returns the nearest time that the element can play, with so much after it. */
  nearest(time, margin) {
    const ranges = this.#element.buffered;
    return Math.max(ranges.start(0), Math.min(time, ranges.end(ranges.length - 1) - margin));
  }

  /** Tells whether the element would stop on its way to a time. Gaps near the end may still fill with B frames. */
  hasGapBefore(time) {
    const { buffered, currentTime } = this.#element;
    const starts = Array.from({ length: buffered.length }, (_, i) => buffered.start(i));
    return starts.some((start) => start > currentTime + ROUNDING && start <= time);
  }

  /** Adds a sample at the end. It is shown so much later than it is decoded. */
  add(data, duration, key = true, delay = 0) {
    const ticks = (seconds) => Math.round(seconds * this.#ticksASecond);
    if (key && !(this.end + delay < this.keyTimes.at(-1) + 1)) this.keyTimes.push(this.end + delay);
    this.#waiting.push({ data, duration: ticks(duration), key, delay: ticks(delay) });
    this.#waitingBytes += data.length;
    this.#endTicks += ticks(duration);
  }

  /** Hands the browser the samples that wait, as far as it takes them. */
  flush() {
    try {
      if (this.#waitingBytes > MAX_WAITING_BYTES) throw new RangeError("the browser takes nothing");
      if (this.#element.error || this.#source.readyState !== "open") return;
      if (!this.#buffer) this.#open();
      else if (!this.#buffer.updating) this.#forgetPast() || this.#append();
    } catch (error) {
      this.#events.onFailure(error);
    }
  }

  play() {
    this.#element.play().catch((refusal) => refusal.name === "NotAllowedError" && this.#events.onRefusal());
  }

  setRate(rate) {
    if (rate !== this.#element.playbackRate) this.#element.playbackRate = rate;
  }

  close() {
    this.#closing.abort();
    clearInterval(this.#timer);
    URL.revokeObjectURL(this.#element.src);
    this.#element.removeAttribute("src");
    this.#element.load();
  }

  #open() {
    const { track, codec } = this.#format;
    this.#buffer = this.#source.addSourceBuffer(`${track.type}/mp4; codecs="${codec}"`);
    this.#buffer.addEventListener("updateend", () => this.flush(), { signal: this.#closing.signal });
    this.#buffer.appendBuffer(headerOf(track));
  }

  #append() {
    if (this.#waiting.length === 0) return;
    const fragment = fragmentOf(this.#format.track, this.#fragments++, this.#appendedTicks, this.#waiting.splice(0));
    this.#appendedTicks = this.#endTicks;
    this.#waitingBytes = 0;
    this.#buffer.appendBuffer(fragment);
  }

  /** Removes the oldest GOP if it is no longer needed, and tells whether it did. */
  #forgetPast() {
    const needed = Math.max(this.#element.currentTime - 2, this.keyTimes.at(-1) - MAX_KEPT);
    if (!(this.keyTimes[1] < needed) || Number.isNaN(this.#source.duration)) return false;
    this.keyTimes.shift();
    // A removal goes on to the next key frame, so it must end just before one.
    this.#buffer.remove(0, this.keyTimes[0] - 0.001);
    return true;
  }
}
