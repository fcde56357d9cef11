// Turns PES packets of AAC, with ADTS headers, into frames as MP4 and WebCodecs want them.
const SAMPLES_A_FRAME = 1024;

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

function formatOf({ audioobjecttype: type, channelcount: layout, samplerate, samplingfrequencyindex: rate }) {
  // Layout 0 is spelled out in a program config element, which may be in the stream's first frame alone.
  if (layout === 0) return { id: "aac 0", name: "AAC with a channel layout of its own", codec: null };
  return {
    id: `aac ${type} ${layout} ${samplerate}`,
    name: "AAC",
    codec: `mp4a.40.${type}`,
    channels: layout === 7 ? 8 : layout,
    // An AudioSpecificConfig (1.6.2.1).
    description: Uint8Array.of((type << 3) | (rate >> 1), (rate << 7) | (layout << 3)),
    track: {
      type: "audio", id: 1, audioobjecttype: type, channelcount: layout, samplerate, samplingfrequencyindex: rate,
      samplesize: 16,
    },
    silence: { samples: SAMPLES_A_FRAME, data: silentFrame(layout) },
  };
}

export class AacReader {
  #parser = new muxjs.codecs.Adts();
  #frames = [];

  constructor() {
    this.#parser.on("data", (frame) => {
      // mux.js would never get past a header that gives its frame no length.
      if (frame.data.length === 0 || !frame.samplerate) throw new RangeError("not an AAC frame");
      this.#frames.push(frame);
    });
  }

  /** Forgets the start of a frame, whose end is lost. */
  reset() {
    this.#parser.reset();
  }

  /** Returns the frames that end in a PES packet's payload. */
  read(data) {
    this.#frames = [];
    try {
      this.#parser.push({ type: "audio", pts: 0, dts: 0, data });
    } catch {
      this.reset();
    }
    const format = this.#frames.length > 0 && formatOf(this.#frames[0]);
    return this.#frames.map((frame) => ({ format, samples: SAMPLES_A_FRAME, data: frame.data }));
  }
}
