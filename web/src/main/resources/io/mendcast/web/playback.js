// One unbroken run of a video element, fed through Media Source Extensions.
import { LiveEdge } from "./live-edge.js";
import { Timeline } from "./timeline.js";

/** An iPhone has only the second, from iOS 17.1. */
export const Source = window.MediaSource ?? window.ManagedMediaSource;

const TICK_MILLIS = 50;

/** Broadcasts send video up to a second or so ahead of its sound. */
const MAX_VIDEO_LEAD_SECONDS = 2;

/** While nothing plays, as in a pause, this much of the past is kept at most, in whole GOPs. */
const MAX_KEPT_SECONDS = 10;

/** What may wait for a browser that takes nothing, as in a tab that was never shown. */
const MAX_WAITING_BYTES = 32 << 20;

const typeOf = (kind, format) => `${kind}/mp4; codecs="${format.codec}"`;
const answers = new Map();

export function canPlay(kind, format) {
  const type = typeOf(kind, format);
  if (!answers.has(type)) answers.set(type, Source.isTypeSupported(type));
  return answers.get(type);
}

export class Playback {
  #video;
  #events;
  #formats;
  #source = new Source();
  #buffers = null;
  #timeline = new Timeline();
  #edge;
  #timer;
  #closing = new AbortController();
  #waitingBytes = 0;

  /** It begins with a key frame of the format, or has no video if that is null. */
  constructor(video, videoFormat, withSound, events) {
    this.#video = video;
    this.#events = events;
    this.#formats = { ...(videoFormat && { video: videoFormat }), ...(withSound && { audio: null }) };
    this.#edge = new LiveEdge(video, withSound, events.onRefusal, this.#closing.signal);

    const { signal } = this.#closing;
    this.#source.addEventListener("sourceopen", () => this.flush(), { signal });
    video.addEventListener("error", () => events.onFailure(video.error?.message), { signal });
    video.addEventListener("loadeddata", events.onPicture, { signal });
    video.addEventListener("playing", events.onPlaying, { signal });
    video.src = URL.createObjectURL(this.#source);
    this.#timer = setInterval(() => this.#edge.steer(), TICK_MILLIS);
  }

  get formatId() {
    return this.#formats.video?.id;
  }

  /** Tells whether it has got past what the server had kept. */
  get isLive() {
    return this.#edge.hasStarted;
  }

  /** Tells whether the video has waited too long for its sound. */
  lacksSound() {
    return this.#timeline.videoLead > MAX_VIDEO_LEAD_SECONDS;
  }

  hasOtherSound(format) {
    return this.isLive && this.#formats.audio?.id !== format.id;
  }

  setPaused(paused) {
    this.#edge.setPaused(paused);
  }

  addVideo(frame) {
    this.#waitingBytes += frame.data.length;
    this.#timeline.addVideo(frame);
  }

  addAudio(frame) {
    this.#formats.audio ??= frame.format;
    if (frame.format.id !== this.#formats.audio.id) return;
    this.#waitingBytes += frame.data.length;
    this.#timeline.addAudio(frame, "video" in this.#formats);
  }

  /** Hands the browser the frames that wait, as far as it takes them. */
  flush() {
    try {
      if (this.#waitingBytes > MAX_WAITING_BYTES) throw new RangeError("the browser takes no video");
      if (this.#video.error || this.#source.readyState !== "open" || this.#formats.audio === null) return;
      if (!this.#buffers) this.#open();
      else if (!this.#buffers.some(({ buffer }) => buffer.updating)) this.#forgetPast() || this.#append();
    } catch (error) {
      this.#events.onFailure(error);
    }
  }

  close() {
    this.#closing.abort();
    clearInterval(this.#timer);
    URL.revokeObjectURL(this.#video.src);
    this.#video.removeAttribute("src");
    this.#video.load();
  }

  #open() {
    this.#buffers = Object.entries(this.#formats).map(([kind, format]) => ({
      buffer: this.#source.addSourceBuffer(typeOf(kind, format)),
      track: format.track,
      samples: this.#timeline[kind],
    }));
    for (const { buffer, track } of this.#buffers) {
      buffer.addEventListener("updateend", () => this.flush(), { signal: this.#closing.signal });
      buffer.appendBuffer(muxjs.mp4.generator.initSegment([{ ...track }]));
    }
  }

  #append() {
    this.#waitingBytes = 0;
    for (const { buffer, track, samples } of this.#buffers) {
      const fragment = samples.takeFragment(track);
      if (fragment) buffer.appendBuffer(fragment);
    }
  }

  /** Removes the oldest GOP if it is no longer needed, and tells whether it did. */
  #forgetPast() {
    const { keyTimes } = this.#timeline;
    const needed = Math.max(this.#video.currentTime - 2, keyTimes[keyTimes.length - 1] - MAX_KEPT_SECONDS);
    if (!(keyTimes[1] < needed) || Number.isNaN(this.#source.duration)) return false;
    keyTimes.shift();
    // A removal goes on to the next key frame, so it must end just before one.
    this.#buffers.forEach(({ buffer }) => buffer.remove(0, keyTimes[0] - 0.001));
    return true;
  }
}
