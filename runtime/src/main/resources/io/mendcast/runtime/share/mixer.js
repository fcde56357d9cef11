// Mixes sources of sound on the page's clock, which is the picture's too. Positions count samples on that clock.
import { Resampler } from "./resampler.js";

export const SAMPLE_RATE = 48_000;
const samples = (ms) => Math.round((ms * SAMPLE_RATE) / 1000);

/** A source that is further off its time than this has had a gap, and jumps there. */
const JUMP = samples(40);

/** What is less is made up over this long by resampling, which also takes away a sound card's drift. */
const CATCH_UP = samples(2000);

/** That changes the pitch by a twentieth of a semitone at most. */
const MAX_STRETCH = 0.003;

/** The others wait this long for a source that has stalled. */
const PATIENCE = samples(100);

/** Room for what one source is ahead of another, with the longest frame that a browser gives. */
const RING = samples(1000);

export class Mixer {
  #deliver;
  /** By name: {rate, resampler, position}. */
  #sources = new Map();
  #ring = [new Float32Array(RING), new Float32Array(RING)];
  /** All before this position has been delivered. */
  #done = 0;
  #peak = 0;

  /** `deliver` takes two planes, and when the first sample was captured. */
  constructor(deliver) {
    this.#deliver = deliver;
  }

  remove(name) {
    this.#sources.delete(name);
  }

  /** Takes two planes of a source, and when the first sample was captured. */
  add(name, planes, rate, captured) {
    const wanted = samples(captured);
    let source = this.#sources.get(name);
    if (source?.rate !== rate) {
      source = { rate, resampler: new Resampler(rate / SAMPLE_RATE), position: wanted };
      this.#sources.set(name, source);
    }
    if (Math.abs(wanted - source.position) > JUMP) {
      source.position = wanted;
    }
    const stretch = Math.max(-MAX_STRETCH, Math.min(MAX_STRETCH, (wanted - source.position) / CATCH_UP));
    const resampled = source.resampler.run(planes, rate / SAMPLE_RATE / (1 + stretch));
    const end = source.position + resampled[0].length;
    if (end > this.#done + RING) {
      this.#ring.forEach((plane) => plane.fill(0));
      this.#done = Math.max(source.position, end - RING);
    }
    this.#ring.forEach((plane, channel) => {
      for (let at = Math.max(source.position, this.#done); at < end; at++) {
        plane[at % RING] += resampled[channel][at - source.position];
      }
    });
    source.position = end;
    const ends = [...this.#sources.values()].map(({ position }) => position);
    this.#deliverUntil(Math.max(Math.min(...ends), Math.max(...ends) - PATIENCE));
  }

  /** Returns the loudest sample since the last call, from 0 to 1. */
  takePeak() {
    const peak = this.#peak;
    this.#peak = 0;
    return peak;
  }

  #deliverUntil(end) {
    if (end <= this.#done) {
      return;
    }
    const planes = this.#ring.map((ring) => {
      const plane = new Float32Array(end - this.#done);
      for (let i = 0; i < plane.length; i++) {
        const at = (this.#done + i) % RING;
        plane[i] = Math.max(-1, Math.min(1, ring[at]));
        this.#peak = Math.max(this.#peak, Math.abs(plane[i]));
        ring[at] = 0;
      }
      return plane;
    });
    const captured = (1000 * this.#done) / SAMPLE_RATE;
    this.#done = end;
    this.#deliver(planes, captured);
  }
}
