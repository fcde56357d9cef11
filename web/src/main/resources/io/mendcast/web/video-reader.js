// Turns PES packets of H.264 into frames as MP4 and WebCodecs want them. A damaged frame is left out,
// since a browser's decoder stops at one.
import { join } from "./demuxer.js";
import { secondsAfter } from "./timebase.js";

const SLICE = 1;
const IDR_SLICE = 5;
const SEI = 6;
const SPS = 7;
const PPS = 8;
const RECOVERY_POINT = 6;
const USER_DATA = 5;

/** The UUID of the user data that marks each frame of a sender that has paused. */
const PAUSE_MARK = "mendcast-paused!";

/** The step between frames that share a PES packet, until the stream has shown its own. */
const FIRST_STEP = 1 / 60;

const typeOf = (unit) => unit[0] & 0x1f;
const isSlice = (unit) => typeOf(unit) === SLICE || typeOf(unit) === IDR_SLICE;

// A slice header begins with two Exp-Golomb codes: the first macroblock, and the slice's type.
const isFirstSlice = (unit) => isSlice(unit) && unit[1] >= 0x80;
const isFirstIntraSlice = (unit) => isSlice(unit) && (unit[1] === 0x88 || unit[1] >> 4 === 0xb);

/** Returns the messages of SEI units (H.264, 7.3.2.3.1). */
function* messagesOf(units) {
  for (const unit of units.filter((each) => typeOf(each) === SEI)) {
    const bytes = unit.filter((byte, at) => !(byte === 3 && unit[at - 1] === 0 && unit[at - 2] === 0));
    let at = 1;
    const number = () => {
      let sum = 0;
      while (bytes[at] === 255) sum += bytes[at++];
      return sum + bytes[at++];
    };
    while (at + 2 < bytes.length) {
      const [type, size] = [number(), number()];
      yield { type, body: bytes.subarray(at, (at += size)) };
    }
  }
}

const isPauseMark = ({ type, body }) =>
  type === USER_DATA && String.fromCharCode(...body.subarray(0, PAUSE_MARK.length)) === PAUSE_MARK;

function isKey(units, messages) {
  const has = (type) => units.some((unit) => typeOf(unit) === type);
  const recovers = messages.some(({ type }) => type === RECOVERY_POINT);
  return has(IDR_SLICE) || recovers || (has(SPS) && units.some(isFirstIntraSlice));
}

/** Chromium starts only at an IDR frame, or at a recovery point that claims to be whole at once (D.2.8). */
function asStart(units) {
  if (units.some((unit) => typeOf(unit) === IDR_SLICE)) return units;
  const others = units.filter((unit) => typeOf(unit) !== SEI);
  others.splice(others.findIndex(isSlice), 0, Uint8Array.of(SEI, RECOVERY_POINT, 1, 0x84, 0x80));
  return others;
}

/** A PES packet may hold several frames. Each ends with its last slice. */
function splitFrames(units) {
  const frames = [];
  let waiting = [];
  for (const unit of units) {
    waiting.push(unit);
    if (!isSlice(unit)) continue;
    if (isFirstSlice(unit) || frames.length === 0) frames.push([]);
    frames[frames.length - 1].push(...waiting);
    waiting = [];
  }
  return frames;
}

function withLength(unit) {
  const length = new Uint8Array(4);
  new DataView(length.buffer).setUint32(0, unit.length);
  return [length, unit];
}

export class VideoReader {
  /** Whether anything has been lost since the last key frame. */
  isDamaged = false;
  #timebase;
  #onFrame;
  #parser = new muxjs.codecs.h264.H264Stream();
  #units = [];
  #sequence = null;
  #pps = null;
  #last = null;

  constructor(timebase, onFrame) {
    this.#timebase = timebase;
    this.#onFrame = onFrame;
    this.#parser.on("data", ({ data, config }) => {
      if (config) this.#sequence = { ...config, sps: [data] };
      if (typeOf(data) === PPS) this.#pps = data;
      // Delimiters, filler and further views are of no use in MP4.
      if (typeOf(data) >= SLICE && typeOf(data) <= PPS) this.#units.push(data);
    });
  }

  noteLoss() {
    this.isDamaged = true;
  }

  push(pes) {
    if (pes.damaged) return;
    const frames = splitFrames(this.#unitsOf(pes));
    const start = this.#timebase.placePicture(pes.dts);
    const delay = Math.max(0, secondsAfter(pes.pts, pes.dts));
    const step = this.#last ? Math.min(0.1, Math.abs(start - this.#last.start) / this.#last.count) : FIRST_STEP;
    this.#last = { start, count: Math.max(1, frames.length) };
    frames.forEach((units, i) => {
      const messages = [...messagesOf(units)];
      const key = Boolean(this.#sequence && this.#pps) && isKey(units, messages);
      this.isDamaged &&= !key;
      this.#onFrame({
        key,
        format: key ? this.#format() : null,
        decodeTime: start + i * step,
        time: start + i * step + delay,
        isReference: units.some((unit) => isSlice(unit) && unit[0] & 0x60),
        isPauseCard: messages.some(isPauseMark),
        data: join((key ? asStart(units) : units).flatMap(withLength)),
      });
    });
  }

  #unitsOf({ data }) {
    this.#units = [];
    try {
      this.#parser.push({ type: "video", data });
      this.#parser.flush();
      return this.#units;
    } catch {
      this.#parser.reset(); // An SPS that makes no sense.
      return [];
    }
  }

  #format() {
    const { sps, width, sarRatio: [wide, high] = [1, 1] } = this.#sequence;
    const profile = Array.from(sps[0].subarray(1, 4), (byte) => byte.toString(16).padStart(2, "0")).join("");
    const sized = (unit) => [unit.length >> 8, unit.length & 0xff, ...unit];
    return {
      id: sps[0].join(),
      codec: `avc1.${profile}`,
      // An AVCDecoderConfigurationRecord (ISO/IEC 14496-15, 5.3.3.1).
      description: Uint8Array.from([1, ...sps[0].subarray(1, 4), 0xff, 0xe1, ...sized(sps[0]), 1, ...sized(this.#pps)]),
      displayWidth: width,
      // mux.js has stretched the width by the pixels' shape, and browsers would do so again.
      track: { ...this.#sequence, type: "video", id: 1, pps: [this.#pps], width: Math.floor((width * high) / wide) },
    };
  }
}
