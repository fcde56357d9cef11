// Plays video in a video element, where the browser offers no WebCodecs. The sound has an element of
// its own, since an element stops for either of its tracks. Times are in seconds.
import { MediaBuffer, Source } from "./media-buffer.js";
import { now } from "./timebase.js";

/** What is kept in hand for the element. Each stall adds to it, and calm takes that back. */
const MIN_RESERVE = 0.12;
const MAX_RESERVE = 0.7;
const RESERVE_STEP = 0.1;
const CALM = 30;

/** A decoder holds frames back to reorder them. */
const MIN_REORDERED_RESERVE = 0.35;

/** A frame is taken to last as long as the one before, up to this. The next frame makes up the error. */
const MAX_GUESS = 0.1;
const MIN_DURATION = 0.001;

/** A longer wait for a frame is cut out: the element has stalled, and goes on when the frame comes. */
const MAX_WAIT = 0.3;

/** The speed for each distance behind. Without sound, a small change is not noticed. */
const RATES = [[1, 8], [0.3, 2], [0.1, 1.3], [0, 1.1], [-0.1, 0.9], [-0.3, 0.7], [-Infinity, 0.25]];

/** A jump decodes from the last key frame, so it gains time only if that is this far ahead. */
const JUMP_BEHIND = 1;

/** Beyond these, it asks for a key frame to jump to. A new page is given a GOP of up to 10 s. */
const MAX_BEHIND = 3;
const MAX_JUMP_GOP = 12;

/** Browsers keep 100 MB or so, and can forget only whole GOPs. */
const MAX_GOP_BYTES = 40 << 20;

const MAX_KEPT_FRAMES = 300;

export class ElementPicture {
  static isOffered = Boolean(Source);

  paused = false;
  #video;
  #still;
  #clock;
  #events;
  #buffer = null;
  #formatId = null;

  /** The stream's time less the element's. */
  #shift = 0;
  #last = null;
  #isReordered = false;
  #gopBytes = 0;
  #stalledAt = now();

  /** The frames from the last key frame on, unless the run began with that. A failed run starts again there. */
  #newestGop = [];

  /** The canvas holds the last picture between two runs of the element. */
  constructor({ video, canvas }, clock, events) {
    this.#video = video;
    this.#still = canvas;
    this.#clock = clock;
    this.#events = events;
    clock.pictureReserve = MIN_RESERVE;
  }

  add(frame) {
    const time = this.#place(frame);
    if (time !== undefined) this.#clock.picture.note(time);
  }

  step() {
    this.#buffer?.flush();
  }

  close() {
    const { videoWidth: width, videoHeight: height, readyState } = this.#video;
    if (this.#buffer && this.#still.hidden && readyState >= 2 && width > 0) {
      Object.assign(this.#still, { width, height, hidden: false });
      this.#still.getContext("2d", { alpha: false }).drawImage(this.#video, 0, 0, width, height);
    }
    this.#buffer?.close();
    this.#buffer = this.#formatId = this.#last = null;
    this.#newestGop = [];
  }

  /** Returns the time by which the element needs the frame, if it takes it. */
  #place(frame) {
    if (frame.key && frame.format.id !== this.#formatId) this.#start(frame);
    else if (frame.key) this.#newestGop = [frame];
    else if (this.#newestGop.length === MAX_KEPT_FRAMES) this.#newestGop = [];
    else if (this.#newestGop.length > 0) this.#newestGop.push(frame);
    this.#gopBytes = (frame.key ? 0 : this.#gopBytes) + frame.data.length;
    if (!this.#buffer || this.#gopBytes > MAX_GOP_BYTES) this.#events.onKeyFrameNeeded();
    // In an open GOP, the frames that are shown before the first need others that were never got.
    if (!this.#buffer || (this.#last?.isFirst && frame.time < this.#last.time)) return;

    const step = this.#last ? frame.decodeTime - this.#last.decodeTime : MAX_GUESS / 3;
    this.#last = { time: frame.time, decodeTime: frame.decodeTime, isFirst: !this.#last, at: now() };
    this.#isReordered ||= frame.time > frame.decodeTime;
    const start = this.#buffer.end;
    const wait = frame.decodeTime - this.#shift - start;
    // Reordered frames are placed among those to come, so their times must stay as they are.
    if (wait > MAX_WAIT && !this.#isReordered) this.#shift += wait;
    if (this.#last.isFirst || wait > MAX_WAIT) this.#stalledAt = now();

    const end = frame.decodeTime - this.#shift + Math.min(step, MAX_GUESS);
    const delay = this.#isReordered ? Math.max(0, frame.time - this.#shift - start) : 0;
    this.#buffer.add(frame.data, Math.max(MIN_DURATION, end - start), frame.key, delay);
    queueMicrotask(() => this.step());
    return wait > MAX_WAIT ? frame.decodeTime : start + this.#shift;
  }

  #start({ format, decodeTime }) {
    this.close();
    this.#formatId = format.id;
    this.#shift = decodeTime;
    this.#isReordered = false;
    const events = {
      onRefusal: this.#events.onRefusal,
      onPlaying: () => {
        if (!this.paused) this.#still.hidden = true;
        this.#events.onPlaying();
      },
      onFailure: (error) => {
        const again = this.#newestGop;
        this.close();
        again.forEach((frame) => this.#place(frame));
        this.#events.onFailure(error);
      },
    };
    this.#buffer = new MediaBuffer(this.#video, format, events, () => this.#steer());
  }

  /** A stall counts only while frames keep coming, and once a second at most. */
  #adaptReserve() {
    const { readyState, seeking, currentTime } = this.#video;
    const isStalled = readyState < 3 && !seeking && now() < this.#last.at + MAX_GUESS && currentTime > 0;
    const calm = now() - this.#stalledAt;
    const change = isStalled && calm > 1 ? RESERVE_STEP : calm > CALM ? -RESERVE_STEP : 0;
    if (change !== 0) this.#stalledAt = now();
    const least = this.#isReordered ? MIN_REORDERED_RESERVE : MIN_RESERVE;
    this.#clock.pictureReserve = Math.max(least, Math.min(MAX_RESERVE, this.#clock.pictureReserve + change));
  }

  #steer() {
    const video = this.#video;
    if (this.paused) video.pause();
    if (this.paused || document.hidden || !this.#clock.picture.isSettled) return;
    this.#adaptReserve();
    const target = this.#buffer.nearest(this.#clock.pictureTime() - this.#shift, MIN_DURATION);
    const behind = target - video.currentTime;
    const keyTime = this.#buffer.keyTimes.filter((time) => time <= target).pop();
    const isLost = this.#buffer.hasGapBefore(target) || keyTime > video.currentTime + JUMP_BEHIND;

    if (isLost || (video.paused && behind > JUMP_BEHIND / 2)) {
      video.currentTime = target;
    } else if (!video.seeking) {
      // Some browsers stumble at each change of speed, so it is exact only for the sound's sake.
      const tolerance = this.#clock.isSoundHeard ? 0.035 : 0.08;
      const isOff = Math.abs(behind) > (video.playbackRate === 1 ? tolerance : 0.01);
      const [, rate] = RATES.find(([from]) => behind > from);
      this.#buffer.setRate(isOff ? rate : 1);
    }
    const isSlow = video.seeking ? target - keyTime > MAX_JUMP_GOP : behind > MAX_BEHIND;
    if (isSlow && this.#clock.picture.isFlowing) this.#events.onKeyFrameNeeded();
    if (video.paused) this.#buffer.play();
  }
}
