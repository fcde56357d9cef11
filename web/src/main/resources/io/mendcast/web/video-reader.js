// Turns PES packets of H.264 into frames as MP4 wants them. A damaged frame is left out, since a
// browser's decoder stops at one.
import { join } from "./demuxer.js";
import { ticksAfter } from "./ticks.js";

const SLICE = 1;
const IDR_SLICE = 5;
const SEI = 6;
const SPS = 7;
const PPS = 8;
const RECOVERY_POINT = 6;

const typeOf = (unit) => unit[0] & 0x1f;
const isSlice = (unit) => typeOf(unit) === SLICE || typeOf(unit) === IDR_SLICE;

// A slice header begins with two Exp-Golomb codes: the first macroblock, and the slice's type.
const isFirstSlice = (unit) => isSlice(unit) && unit[1] >= 0x80;
const isFirstIntraSlice = (unit) => isSlice(unit) && (unit[1] === 0x88 || unit[1] >> 4 === 0xb);

function isKey(units) {
  const has = (type) => units.some((unit) => typeOf(unit) === type);
  const recovers = units.some((unit) => typeOf(unit) === SEI && unit[1] === RECOVERY_POINT);
  return has(IDR_SLICE) || recovers || (has(SPS) && units.some(isFirstIntraSlice));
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
  #onFrame;
  #parser = new muxjs.codecs.h264.H264Stream();
  #units = [];
  #sequence = null;
  #pps = null;

  constructor(onFrame) {
    this.#onFrame = onFrame;
    this.#parser.on("data", ({ data, config }) => {
      if (config) this.#sequence = { ...config, sps: [data] };
      if (typeOf(data) === PPS) this.#pps = data;
      // Delimiters, filler and further views are of no use in MP4.
      if (typeOf(data) >= SLICE && typeOf(data) <= PPS) this.#units.push(data);
    });
  }

  push(pes) {
    if (pes.damaged) return;
    const frames = splitFrames(this.#unitsOf(pes));
    const step = ticksAfter(pes.nextDts, pes.dts) / frames.length;
    frames.forEach((units, i) => {
      const key = Boolean(this.#sequence && this.#pps) && isKey(units);
      this.#onFrame({
        key,
        format: key ? this.#format() : null,
        dts: pes.dts + Math.round(i * step),
        nextDts: pes.dts + Math.round((i + 1) * step),
        delay: Math.max(0, ticksAfter(pes.pts, pes.dts)),
        data: join(units.flatMap(withLength)),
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
    const { sps, width, height, sarRatio: [wide, high] = [1, 1] } = this.#sequence;
    const profile = Array.from(sps[0].subarray(1, 4), (byte) => byte.toString(16).padStart(2, "0")).join("");
    return {
      id: `${profile} ${width} ${height}`,
      codec: `avc1.${profile}`,
      // mux.js has stretched the width by the pixels' shape, and browsers would do so again.
      track: { ...this.#sequence, type: "video", id: 1, pps: [this.#pps], width: Math.floor((width * high) / wide) },
    };
  }
}
