// Turns PES packets of Opus into frames as MP4 and WebCodecs want them. Each frame has a control
// header before it, and a descriptor in the PMT gives the channels (ETSI's "Opus in MPEG-2 TS").
const RATE = 48000;
const EXTENSION_DESCRIPTOR = 0x7f;
const OPUS_EXTENSION = 0x80;

// For 3 to 8 channels: how many of the streams are stereo, and each channel's place (RFC 7845, 5.1.1).
const SURROUND = {
  3: [1, [0, 2, 1]], 4: [2, [0, 1, 2, 3]], 5: [2, [0, 4, 1, 2, 3]], 6: [2, [0, 4, 1, 2, 3, 5]],
  7: [3, [0, 4, 1, 2, 3, 5, 6]], 8: [3, [0, 6, 1, 2, 3, 4, 5, 7]],
};

/** Returns the samples in a packet, from its first two bytes (RFC 6716, 3.1). */
function samplesOf([contents, count]) {
  const mode = contents >> 3;
  const millis = mode < 12 ? [10, 20, 40, 60][mode & 3] : mode < 16 ? [10, 20][mode & 1] : [2.5, 5, 10, 20][mode & 3];
  return ((millis * RATE) / 1000) * [1, 2, 2, count & 0x3f][contents & 3];
}

function formatOf(layout) {
  if (layout > 8) return { id: "opus", name: "Opus with a channel layout of its own", codec: null };
  const channels = layout || 2; // 0 is two languages, as one stereo stream.
  const [pairs, places] = SURROUND[channels] ?? [channels - 1, null];
  const mapping = places ? [1, channels - pairs, pairs, ...places] : [0];
  const rate = [0, 0, RATE >> 8, RATE & 0xff];
  const head = [...new TextEncoder().encode("OpusHead"), 1, channels, 0, 0, ...[...rate].reverse(), 0, 0, ...mapping];
  // Each stream but the last states its length.
  const silence = [...Array(channels - pairs - 1).fill([0xf8, 2, 0xff, 0xfe]).flat(), 0xf8, 0xff, 0xfe];
  return {
    id: `opus ${channels}`,
    name: "Opus",
    codec: "opus",
    channels,
    description: Uint8Array.from(head),
    track: {
      type: "audio", id: 1, channelcount: channels, samplerate: RATE, samplesize: 16,
      opus: Uint8Array.of(0, channels, 0, 0, ...rate, 0, 0, ...mapping),
    },
    silence: { samples: RATE / 50, data: Uint8Array.from(silence) },
  };
}

export class OpusReader {
  #descriptors;
  #layout;
  #format;

  /** Takes a function that gives the track's descriptors with a tag. */
  constructor(descriptors) {
    this.#descriptors = descriptors;
  }

  /** No frame reaches from one PES packet into the next. */
  reset() {}

  /** Returns the frames of a PES packet's payload. */
  read(bytes) {
    const layout = this.#descriptors(EXTENSION_DESCRIPTOR).find((body) => body[0] === OPUS_EXTENSION)?.[1] ?? 2;
    if (layout !== this.#layout) this.#format = formatOf((this.#layout = layout));

    const frames = [];
    for (let at = 0; bytes[at] === 0x7f && bytes[at + 1] >= 0xe0; ) {
      const flags = bytes[at + 1];
      let size = 0;
      for (at += 2; bytes[at] === 255; at++) size += 255;
      size += bytes[at++];
      at += (flags & 0x10 ? 2 : 0) + (flags & 0x08 ? 2 : 0); // What to trim at the start and at the end.
      at += flags & 0x04 ? 1 + bytes[at] : 0;
      const data = bytes.subarray(at, (at += size));
      if (size > 0 && data.length === size) frames.push({ format: this.#format, samples: samplesOf(data), data });
    }
    return frames;
  }
}
