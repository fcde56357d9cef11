// Packs one track's samples as fragmented MP4, for Media Source.
import { join } from "./demuxer.js";

const { initSegment, mdat, moof } = muxjs.mp4.generator;

const view = (bytes) => new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
const ascii = (text) => new TextEncoder().encode(text);

/** mux.js knows only AAC, so its description of that is changed into one of Opus. */
function asOpus(header, configuration) {
  const text = String.fromCharCode(...header);
  const boxAt = (type) => text.indexOf(type, text.indexOf("moov")) - 4;
  const from = boxAt("esds");
  const oldSize = view(header).getUint32(from);
  const box = join([Uint8Array.of(0, 0, 0, 8 + configuration.length), ascii("dOps"), configuration]);
  for (const at of ["moov", "trak", "mdia", "minf", "stbl", "stsd", "mp4a"].map(boxAt)) {
    view(header).setUint32(at, view(header).getUint32(at) + box.length - oldSize);
  }
  header.set(ascii("Opus"), boxAt("mp4a") + 4);
  return join([header.subarray(0, from), box, header.subarray(from + oldSize)]);
}

export function headerOf(track) {
  const header = initSegment([{ ...track }]);
  return track.opus ? asOpus(header, track.opus) : header;
}

/** The samples' durations and delays, and the start, are in the track's own unit of time. */
export function fragmentOf(track, number, start, samples) {
  const described = samples.map(({ data, duration, key, delay }) => ({
    size: data.length,
    duration,
    ...(track.type === "video" && {
      compositionTimeOffset: delay,
      flags: {
        isLeading: 0, dependsOn: key ? 2 : 1, isDependedOn: 0, hasRedundancy: 0, paddingValue: 0,
        isNonSyncSample: key ? 0 : 1, degradationPriority: 0,
      },
    }),
  }));
  const header = moof(number, [{ ...track, samples: described, baseMediaDecodeTime: start }]);
  return join([header, mdat(join(samples.map(({ data }) => data)))]);
}
