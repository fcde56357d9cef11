// Encodes the mixed sound, in the frames that SoundCodec.java expects.
import { SAMPLE_RATE } from "./mixer.js";

/**
 * Best first: more players know AAC. An encoder's output lags its input by `delay` samples. For AAC that is 1024 or
 * 2112, and the browser does not say which.
 */
const CODECS = {
  aac: { frame: 1024, delay: 1536, config: (rate) => ({ codec: "mp4a.40.2", bitrate: rate < 128_000 ? 96_000 : 128_000 }) },
  opus: { frame: 960, delay: 312, config: (rate) => ({ codec: "opus", bitrate: rate, opus: { frameDuration: 20_000 } }) },
};

/** If so many frames wait, the encoder is stuck, and no more are added. */
const MAX_WAITING = 200;

const milliseconds = (samples) => (1000 * samples) / SAMPLE_RATE;

/** The sound takes an eighth of a slow stream. */
function configOf(codec, streamRate) {
  const rate = Math.round(Math.max(16_000, Math.min(128_000, streamRate / 8)));
  return { sampleRate: SAMPLE_RATE, numberOfChannels: 2, ...CODECS[codec].config(rate) };
}

/** Returns the names of the codecs that the browser can encode, best first. */
export async function soundCodecs(streamRate) {
  const names = [];
  for (const name of self.AudioEncoder ? Object.keys(CODECS) : []) {
    const { supported } = await AudioEncoder.isConfigSupported(configOf(name, streamRate)).catch(() => ({}));
    if (supported) {
      names.push(name);
    }
  }
  return names;
}

export class SoundEncoder {
  #codec;
  #config;
  #out;
  #encoder = null;
  #hasFailed = false;
  #start = 0;
  #samplesIn = 0;

  /** `out` takes frame(chunk, captured) and failed(error). */
  constructor(codec, streamRate, out) {
    this.#codec = CODECS[codec];
    this.#config = configOf(codec, streamRate);
    this.#out = out;
  }

  /** Takes two planes, and when the first sample was captured. */
  encode(planes, captured) {
    if (this.#hasFailed) {
      return;
    }
    if (!this.#encoder || Math.abs(captured - this.#start - milliseconds(this.#samplesIn)) > 1) {
      this.#open(captured);
    }
    if (this.#encoder.state === "closed" || this.#encoder.encodeQueueSize > MAX_WAITING) {
      return;
    }
    const numberOfFrames = planes[0].length;
    const data = new Float32Array(2 * numberOfFrames);
    planes.forEach((plane, channel) => data.set(plane, channel * numberOfFrames));
    const timestamp = Math.round(1000 * milliseconds(this.#samplesIn));
    const sound = new AudioData({ format: "f32-planar", sampleRate: SAMPLE_RATE, numberOfChannels: 2, numberOfFrames, timestamp, data });
    this.#encoder.encode(sound);
    sound.close();
    this.#samplesIn += numberOfFrames;
  }

  close() {
    if (this.#encoder && this.#encoder.state !== "closed") {
      this.#encoder.close();
    }
  }

  /** A frame's time follows from the count of samples, so sound after a gap gets a new encoder. */
  #open(start) {
    this.close();
    let samplesOut = -this.#codec.delay;
    this.#encoder = new AudioEncoder({
      output: (chunk) => {
        this.#out.frame(chunk, start + milliseconds(samplesOut));
        samplesOut += this.#codec.frame;
      },
      error: (error) => {
        // It stays closed, since the next one would fail alike.
        this.#hasFailed = true;
        this.#out.failed(error);
      },
    });
    this.#encoder.configure(this.#config);
    this.#start = start;
    this.#samplesIn = 0;
  }
}
