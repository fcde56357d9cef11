// Decodes video with WebCodecs, and paints each frame on a canvas when it is due. Times are in seconds.
import { now } from "./timebase.js";

/** More frames in and after the decoder would take the few buffers that one in hardware has. */
const MAX_AHEAD = 4;

/** A viewer that is this far behind leaves out what it can. */
const BEHIND = 0.3;

/** If that has not helped for so long, it asks for a key frame to skip to. */
const CATCH_UP_PATIENCE = 3;

/** Painting takes time from decoding, so it is done only this often while newer frames are due already. */
const CATCH_UP_PAINT_PAUSE = 0.15;

const MAX_WAITING_BYTES = 32 << 20;

/** After an error, it decodes again from the key frame: at most so many frames, and so many times. */
const MAX_KEPT_FRAMES = 300;
const MAX_RETRIES = 3;

/** What is in hand for a stream that is to play evenly: the jitter of timers and of decoding. */
const RESERVE = 0.03;

const micros = (seconds) => Math.round(seconds * 1e6);

export class CanvasPicture {
  static isOffered = "VideoDecoder" in window;

  paused = false;

  /** Whether frames come straight from an encoder, and so are due as they arrive. */
  isLive = false;
  #canvas;
  #clock;
  #events;
  #decoder = null;
  #formatId = null;
  #isReordered = false;

  // A frame passes these in turn.
  #waiting = [];
  #decoded = [];
  #due = null;

  /** The frames that the decoder was given, from the last key frame that has come out of it. */
  #given = [];
  #startTime = 0;
  #outputMicros = -Infinity;

  /** Up to here, frames are decoded for a second time, and not shown. */
  #repeatedMicros = -Infinity;
  #retries = 0;
  #keptUpAt = now();
  #paintedAt = -Infinity;
  #mayPaint = true;
  #timer;

  constructor({ canvas }, clock, events) {
    this.#canvas = canvas;
    this.#clock = clock;
    this.#events = events;
  }

  add(frame) {
    this.#isReordered ||= frame.time > frame.decodeTime;
    this.#clock.pictureReserve = this.isLive && !this.#isReordered ? null : RESERVE;
    this.#clock.picture.note(frame.decodeTime);
    this.#waiting.push(frame);
    this.#wakeIn(0);
  }

  /** Does all that is due. */
  step() {
    clearTimeout(this.#timer);
    const time = this.#clock.pictureTime();
    const behind = this.#waiting[0]?.decodeTime < time - BEHIND;
    const dueCount = this.#decoded.findLastIndex((frame) => frame.timestamp <= micros(time) + 1) + 1;
    // Frames with absurd times must not hold up those after them.
    const blocks = behind && this.#decoded.length >= MAX_AHEAD;
    for (const frame of this.#decoded.splice(0, blocks ? Infinity : dueCount)) {
      this.#due?.close();
      this.#due = frame;
    }
    this.#keepUp(behind, time);
    this.#decode(behind);
    const undecoded = this.#waiting[0] ?? (this.#decoder?.decodeQueueSize > 0 ? this.#given.at(-1) : null);
    if (!(undecoded?.time <= time) || now() > this.#paintedAt + CATCH_UP_PAINT_PAUSE) this.#paint();
    if (this.#decoded.length > 0) this.#wakeIn(Math.min(0.1, this.#decoded[0].timestamp / 1e6 - time));
  }

  close() {
    clearTimeout(this.#timer);
    this.#closeDecoder();
    this.#waiting = [];
    this.#decoded.splice(0).forEach((frame) => frame.close());
    this.#due?.close();
    this.#due = null;
  }

  #wakeIn(seconds) {
    clearTimeout(this.#timer);
    this.#timer = setTimeout(() => this.step(), Math.ceil(seconds * 1000));
  }

  #keepUp(behind, time) {
    if (!behind) {
      this.#keptUpAt = now();
      return;
    }
    const key = this.#waiting.findLastIndex((frame) => frame.key && frame.decodeTime <= time);
    const overflows = this.#waiting.reduce((sum, { data }) => sum + data.length, 0) > MAX_WAITING_BYTES;
    if (key > 0 || overflows) {
      this.#waiting.splice(0, key > 0 ? key : Infinity);
      this.#closeDecoder();
    } else if (now() > this.#keptUpAt + CATCH_UP_PATIENCE) {
      this.#events.onKeyFrameNeeded();
    }
  }

  #decode(behind) {
    while (this.#waiting.length > 0 && (this.#decoder?.decodeQueueSize ?? 0) + this.#decoded.length < MAX_AHEAD) {
      const frame = this.#waiting.shift();
      if (!frame.key && !this.#decoder) {
        if (this.#waiting.length === 0) this.#events.onKeyFrameNeeded();
        continue;
      }
      // In an open GOP, the frames that are shown before the first need others that were never got.
      const isLeading = frame.time < this.#startTime && this.#given.length === 1;
      if (!frame.key && (isLeading || (behind && !frame.isReference))) continue;
      try {
        this.#give(frame);
      } catch (error) {
        // A decoder that has closed itself is about to report why.
        if (this.#decoder?.state !== "closed") this.#recover(error);
        return;
      }
    }
  }

  #give(frame) {
    this.#given.push(frame);
    if (this.#given.length > MAX_KEPT_FRAMES) this.#given.shift();
    if (frame.key && frame.format.id !== this.#formatId) this.#configure(frame);
    const type = frame.key ? "key" : "delta";
    this.#decoder.decode(new EncodedVideoChunk({ type, timestamp: micros(frame.time), data: frame.data }));
  }

  #configure({ format, time }) {
    this.#decoder ??= this.#newDecoder();
    this.#formatId = format.id;
    this.#startTime = time;
    const { codec, description, displayWidth, track: { width, height } } = format;
    this.#decoder.configure({
      codec, description, codedWidth: width, codedHeight: height, displayAspectWidth: displayWidth,
      displayAspectHeight: height, optimizeForLatency: true,
    });
  }

  #newDecoder() {
    const decoder = new VideoDecoder({
      output: (frame) => (decoder === this.#decoder ? this.#take(frame) : frame.close()),
      error: (error) => decoder === this.#decoder && this.#recover(error),
    });
    decoder.ondequeue = () => decoder === this.#decoder && this.step();
    return decoder;
  }

  #take(frame) {
    this.#outputMicros = frame.timestamp;
    const key = this.#given.findIndex((each) => each.key && micros(each.time) === frame.timestamp);
    if (key > 0) this.#given.splice(0, key);
    if (frame.timestamp <= this.#repeatedMicros) {
      frame.close();
    } else {
      if (key >= 0) this.#retries = 0;
      // The first picture does not wait for its time.
      if (this.#paintedAt < 0 && !this.#due) this.#due = frame;
      else this.#decoded.push(frame);
    }
    this.step();
  }

  /** An error closes the decoder. A new one gets the same frames, but for the first that did not come out. */
  #recover(error) {
    const again = this.#given;
    const failed = again.findIndex((frame) => micros(frame.time) > this.#outputMicros);
    this.#repeatedMicros = Math.max(this.#repeatedMicros, this.#outputMicros);
    this.#closeDecoder();
    if (failed >= 0) again.splice(failed, 1);
    const from = ++this.#retries <= MAX_RETRIES ? 0 : Math.max(0, failed);
    this.#waiting.unshift(...again.slice(from));
    this.#wakeIn(0);
    this.#events.onFailure(error);
  }

  #closeDecoder() {
    if (this.#decoder?.state !== "closed") this.#decoder?.close();
    this.#decoder = this.#formatId = null;
    this.#given = [];
    this.#outputMicros = -Infinity;
  }

  /** Paints at once, but no more often than the screen is refreshed, which is never for a hidden page. */
  #paint() {
    const frame = this.#due;
    if (!frame || !this.#mayPaint || (this.paused && !this.#canvas.hidden)) return;
    const { displayWidth: width, displayHeight: height } = frame;
    const canvas = this.#canvas;
    if (canvas.width !== width || canvas.height !== height) Object.assign(canvas, { width, height });
    canvas.getContext("2d", { alpha: false }).drawImage(frame, 0, 0, width, height);
    frame.close();
    canvas.hidden = this.#mayPaint = false;
    this.#due = null;
    this.#paintedAt = now();
    requestAnimationFrame(() => {
      this.#mayPaint = true;
      if (this.#due) this.step();
    });
    canvas.dispatchEvent(new Event("painted", { bubbles: true }));
    this.#events.onPlaying();
  }
}
