// Encodes a source's frames as H.264, by Mendcast's orders.
import { FrameBudget } from "./frame-budget.js";
import { encodeCard } from "./pause-card.js";

/** High, Main and Constrained Baseline, best first. */
const PROFILES = ["6400", "4d00", "42e0"];

/** The most macroblocks at 30 frames a second, and that level. The last covers any source. */
const LEVELS = [[3600, "1f"], [8192, "28"], [Infinity, "32"]];

/** A picture that stands still is encoded again this often. That sharpens it, and keeps players going. */
const REPEAT_MS = 100;

const TICK_MS = 20;

/** More frames in the encoder would only add delay. */
const MAX_IN_ENCODER = 2;

/** An encoder that keeps a frame for this long has dropped it, or waits for more. */
const STUCK_MS = 300;

/** Each new size costs a key frame, so it must hold for this long, as it does when a drag is over. */
const SETTLE_MS = 300;

/** The encoder is told a new frame rate once it has changed by this share. */
const RATE_STEP = 0.1;

const SMALLEST_SIDE = 16;
const even = (length) => Math.max(SMALLEST_SIDE, length & ~1);
const sameSize = (a, b) => a?.width === b?.width && a?.height === b?.height;

/** Returns the best settings that the browser has for a size, or null. */
async function chooseConfig({ width, height }, more = {}) {
  const macroblocks = Math.ceil(width / 16) * Math.ceil(height / 16);
  const [, level] = LEVELS.find(([most]) => macroblocks <= most);
  for (const profile of PROFILES) {
    const codec = `avc1.${profile}${level}`;
    const config = { codec, width, height, latencyMode: "realtime", avc: { format: "annexb" }, ...more };
    if ((await VideoEncoder.isConfigSupported(config)).supported) {
      return config;
    }
  }
  return null;
}

export const canEncodePictures = async () => Boolean(await chooseConfig({ width: 1280, height: 720 }));

export class PictureEncoder {
  #frameRate;
  #out;
  #orders;
  #hint = "text";
  #encoder = null;
  #config = null;
  #opening = null;
  /** The source's latest frame: {frame, size, sizeSince, captured, isNew}. */
  #latest = null;
  #keyWanted = true;
  #cardWanted = false;
  #hasFailed = false;
  #lastTime = -Infinity;
  #lastEncoded = -Infinity;
  /** The frames in the encoder: {timestamp, since}. */
  #inEncoder = [];
  #budget = null;

  /** `out` has hasRoom(), and takes picture(chunk), card(chunks), size({width, height}) and failed(error). */
  constructor({ frameRate, bitrate }, out) {
    this.#frameRate = frameRate;
    this.#orders = { keyFrames: null, videoRate: 0.8 * bitrate, hold: false };
    this.#out = out;
    setInterval(() => this.#encodeIfDue(), TICK_MS);
  }

  /** Forgets the last source. The hint is "text" or "motion". */
  changeSource(hint) {
    this.#latest?.frame.close();
    this.#latest = this.#opening = null;
    this.#hint = hint;
    this.#budget = new FrameBudget(this.#frameRate, hint === "text");
    this.#hasFailed = false;
    this.#close();
  }

  /** Makes the next frame a key frame, as Mendcast needs at each start. */
  restart() {
    this.#keyWanted = true;
    this.#orders = { ...this.#orders, keyFrames: null };
  }

  follow(orders) {
    // The first orders after a start ask for the key frame that is made anyway.
    this.#keyWanted ||= this.#orders.keyFrames !== null && orders.keyFrames !== this.#orders.keyFrames;
    this.#orders = orders;
    this.#encodeIfDue();
  }

  /** Takes a frame, which it will close. */
  add(frame, captured) {
    const size = { width: even(frame.displayWidth), height: even(frame.displayHeight) };
    const sizeSince = sameSize(size, this.#latest?.size) ? this.#latest.sizeSince : performance.now();
    this.#latest?.frame.close();
    this.#latest = { frame, size, sizeSince, captured, isNew: true };
    if (this.#orders.hold) {
      this.#budget.handleFrame(performance.now());
    }
    this.#encodeIfDue();
  }

  #encodeIfDue() {
    const latest = this.#latest;
    const now = performance.now();
    if (!latest || this.#opening || this.#hasFailed || !this.#out.hasRoom()) {
      return;
    }
    if (!this.#encoder || (!sameSize(latest.size, this.#config) && now - latest.sizeSince >= SETTLE_MS)) {
      this.#open(latest.size);
      return;
    }
    this.#inEncoder = this.#inEncoder.filter(({ since }) => now - since < STUCK_MS);
    const isBusy = this.#inEncoder.length >= MAX_IN_ENCODER || this.#encoder.encodeQueueSize > 1;
    const isDue = latest.isNew || now - this.#lastEncoded >= REPEAT_MS;
    if (isDue && !isBusy && !this.#orders.hold) {
      try {
        this.#encode(latest, now);
      } catch (error) {
        this.#fail(error);
      }
    }
  }

  #encode(latest, now) {
    this.#budget.handleFrame(now);
    this.#followRates();
    // A frame that has waited was still on the screen just now.
    const seen = latest.isNew ? Math.max(latest.captured, now - REPEAT_MS) : now;
    // What a frame shows has happened half a frame earlier on average, and so has its sound.
    const time = seen - 500 / this.#frameRate;
    this.#lastTime = Math.max(time, this.#lastTime + 1);
    this.#lastEncoded = now;
    const timestamp = Math.round(1000 * this.#lastTime);
    const { x, y, width, height } = latest.frame.visibleRect;
    // To cut off an odd row or column keeps text sharp, as scaling would not.
    const visibleRect = { x, y, width: width & ~1 || width, height: height & ~1 || height };
    const frame = new VideoFrame(latest.frame, { timestamp, duration: 1e6 / this.#frameRate, visibleRect });
    try {
      this.#encoder.encode(frame, { keyFrame: this.#keyWanted });
    } finally {
      frame.close();
    }
    this.#inEncoder.push({ timestamp, since: now });
    this.#keyWanted = latest.isNew = false;
  }

  #followRates() {
    const bitrate = Math.round(this.#orders.videoRate);
    const framerate = this.#budget.frameRate();
    if (bitrate !== this.#config.bitrate || Math.abs(framerate - this.#config.framerate) > RATE_STEP * framerate) {
      this.#config = { ...this.#config, bitrate, framerate };
      this.#encoder.configure(this.#config);
    }
  }

  async #open(size) {
    const settings = { bitrate: Math.round(this.#orders.videoRate), framerate: this.#frameRate, contentHint: this.#hint };
    const opening = (this.#opening = chooseConfig(size, settings).catch(() => null));
    const config = await opening;
    if (this.#opening !== opening) {
      return;
    }
    this.#opening = null;
    if (!config) {
      this.#fail(new Error(`it cannot encode a picture of ${size.width}×${size.height}.`));
      return;
    }
    this.#close();
    this.#config = config;
    this.#encoder = new VideoEncoder({
      output: (chunk, about) => this.#take(chunk, about?.decoderConfig?.colorSpace),
      // A browser takes back an encoder that idles in a hidden tab, as in a pause. The next frame opens another.
      error: (error) => (this.#out.hasRoom() ? this.#fail(error) : this.#close()),
    });
    this.#encoder.configure(config);
    this.#keyWanted = this.#cardWanted = true;
    this.#out.size(size);
    this.#encodeIfDue();
  }

  #take(chunk, colorSpace) {
    this.#out.picture(chunk);
    if (chunk.type === "delta") {
      this.#budget.handleChange(chunk.byteLength, this.#orders.videoRate);
    }
    this.#inEncoder = this.#inEncoder.filter(({ timestamp }) => timestamp > chunk.timestamp);
    if (this.#cardWanted) {
      this.#cardWanted = false;
      // Without a new card, a pause shows the last one, or else the last picture that was sent.
      encodeCard(this.#config, colorSpace).then(this.#out.card, (error) => console.warn("no pause card", error));
    }
    this.#encodeIfDue();
  }

  #close() {
    if (this.#encoder && this.#encoder.state !== "closed") {
      this.#encoder.close();
    }
    this.#encoder = null;
    this.#inEncoder = [];
  }

  #fail(error) {
    this.#close();
    this.#hasFailed = true;
    this.#out.failed(error);
  }
}
