// Turns PES packets of AAC, with ADTS headers, into frames as MP4 wants them.

// The elements of a frame for each channel configuration (ISO/IEC 14496-3, table 1.19).
const SINGLE = 0;
const PAIR = 1;
const LOW_FREQUENCY = 3;
const END = 7;
const ELEMENTS = [
  [], [SINGLE], [PAIR], [SINGLE, PAIR], [SINGLE, PAIR, SINGLE], [SINGLE, PAIR, PAIR],
  [SINGLE, PAIR, PAIR, LOW_FREQUENCY], [SINGLE, PAIR, PAIR, PAIR, LOW_FREQUENCY],
];

/** A channel with no bands is all zeros: its gain, its window, and three flags. */
const SILENT_CHANNEL = "0".repeat(8 + 11 + 3);

function silentFrame(configuration) {
  const field = (value, width) => value.toString(2).padStart(width, "0");
  const tags = [0, 0, 0, 0];
  const elements = ELEMENTS[configuration].map((kind) =>
    field(kind, 3) + field(tags[kind]++, 4) + (kind === PAIR ? `0${SILENT_CHANNEL}` : "") + SILENT_CHANNEL);
  const bytes = (elements.join("") + field(END, 3)).match(/.{1,8}/g);
  return Uint8Array.from(bytes, (bits) => parseInt(bits.padEnd(8, "0"), 2));
}

function formatOf({ audioobjecttype, channelcount, samplerate, samplingfrequencyindex, samplesize }) {
  return {
    id: `${audioobjecttype} ${channelcount} ${samplerate}`,
    codec: `mp4a.40.${audioobjecttype}`,
    track: { type: "audio", id: 2, audioobjecttype, channelcount, samplerate, samplingfrequencyindex, samplesize },
    silence: silentFrame(channelcount),
  };
}

export class AudioReader {
  #onFrame;
  #parser = new muxjs.codecs.Adts();
  #frames = [];

  constructor(onFrame) {
    this.#onFrame = onFrame;
    this.#parser.on("data", (frame) => {
      // mux.js would never get past a header that gives its frame no length.
      if (frame.data.length === 0 || !frame.samplerate) throw new RangeError("not an AAC frame");
      this.#frames.push(frame);
    });
  }

  push({ pts, data, damaged }) {
    this.#frames = [];
    try {
      if (damaged) this.#parser.reset();
      else this.#parser.push({ type: "audio", pts, dts: pts, data });
    } catch {
      this.#parser.reset();
    }
    const format = this.#frames.length > 0 && formatOf(this.#frames[0]);
    this.#frames.forEach((frame) => this.#onFrame({ format, pts: frame.pts, data: frame.data }));
  }
}
