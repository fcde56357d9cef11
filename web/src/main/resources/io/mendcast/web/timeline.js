// Lays frames end to end from time 0, as fragments of MP4. A browser stops at any gap, so a video
// frame lasts until the next, sound is filled with silence, and jumps of the clock are taken out.
import { join } from "./demuxer.js";
import { TICKS_A_SECOND, ticksAfter } from "./ticks.js";

const SAMPLES_A_FRAME = 1024;

/** A longer pause between frames is cut out, unless the sound has gone on through it. */
const MAX_PAUSE = TICKS_A_SECOND;

/** Sound that is off by less is left so; the ear does not notice it. */
const SYNC_TOLERANCE = 0.05 * TICKS_A_SECOND;

/** Sound that is off by more belongs to another run of the clock. */
const MAX_SILENCE = 5 * TICKS_A_SECOND;

const { mdat, moof } = muxjs.mp4.generator;

const flags = (key) => ({
  isLeading: 0, dependsOn: key ? 2 : 1, isDependedOn: 0, hasRedundancy: 0, paddingValue: 0,
  isNonSyncSample: key ? 0 : 1, degradationPriority: 0,
});

/** The samples of a track, in its own unit of time. */
class Samples {
  end = 0;
  #start = 0;
  #waiting = [];
  #fragments = 0;

  add(data, duration, more) {
    this.#waiting.push({ data, size: data.length, duration, ...more });
    this.end += duration;
  }

  takeFragment(track) {
    const samples = this.#waiting.splice(0);
    if (samples.length === 0) return null;
    const header = moof(this.#fragments++, [{ ...track, samples, baseMediaDecodeTime: this.#start }]);
    this.#start = this.end;
    return join([header, mdat(join(samples.map((sample) => sample.data)))]);
  }
}

export class Timeline {
  video = new Samples();
  audio = new Samples();

  /** The times, in seconds, at which a decoder can begin. */
  keyTimes = [];

  /** Where the sound has reached, in ticks. */
  #audioTicks = 0;

  /** Each pairs a time of the stream with one of ours. The second is from before the last jump. */
  #clocks = [];
  #frameTicks = TICKS_A_SECOND / 30;
  #leadingUntil = -Infinity;

  /** Returns by how many seconds the video is ahead of the sound. */
  get videoLead() {
    return (this.video.end - this.#audioTicks) / TICKS_A_SECOND;
  }

  addVideo({ key, dts, nextDts, delay, data }) {
    const start = this.video.end;
    if (this.#clocks.length === 0) this.#clocks = [{ stream: dts, ours: 0 }];
    const shown = this.#place(dts, this.#clocks[0]) + delay;
    // In an open GOP, the frames that are shown before the first need others that were never got.
    if (!key && shown < this.#leadingUntil) return;
    this.#leadingUntil = start === 0 ? shown : -Infinity;

    let end = this.#place(nextDts, this.#clocks[0]);
    if (end <= start || end > Math.max(start, this.#audioTicks) + MAX_PAUSE) {
      end = start + this.#frameTicks;
      this.#clocks[1] = this.#clocks[0];
    } else {
      this.#frameTicks = Math.min(end - start, TICKS_A_SECOND / 10);
    }
    this.#clocks[0] = { stream: nextDts, ours: end };
    if (key) this.keyTimes.push((start + delay) / TICKS_A_SECOND);
    this.video.add(data, end - start, { flags: flags(key), compositionTimeOffset: delay });
  }

  addAudio({ format, pts, data }, hasVideo) {
    const frameTicks = (SAMPLES_A_FRAME * TICKS_A_SECOND) / format.track.samplerate;
    const add = (frame) => {
      this.audio.add(frame, SAMPLES_A_FRAME);
      this.#audioTicks += frameTicks;
    };
    if (!hasVideo) {
      const seconds = this.#audioTicks / TICKS_A_SECOND;
      if (seconds > (this.keyTimes[this.keyTimes.length - 1] ?? 0) + 1) this.keyTimes.push(seconds);
      add(data);
      return;
    }

    const [early] = this.#clocks
      .map((clock) => this.#place(pts, clock) - this.#audioTicks)
      .sort((a, b) => Math.abs(a) - Math.abs(b));
    if (early < -SYNC_TOLERANCE || !(early < MAX_SILENCE)) return;
    const missing = early > SYNC_TOLERANCE ? Math.round(early / frameTicks) : 0;
    for (let i = 0; i < missing; i++) add(format.silence);
    add(data);
  }

  #place(streamTicks, clock) {
    return clock.ours + ticksAfter(streamTicks, clock.stream);
  }
}
