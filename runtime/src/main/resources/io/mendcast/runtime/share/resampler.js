/** With so many taps, the filter is flat up to 17 kHz. */
const TAPS = 24;
const PHASES = 512;

/** Returns a sinc filter under a Blackman window, for each position between two samples. */
function filters(cutoff) {
  return Array.from({ length: PHASES + 1 }, (_, phase) => {
    const taps = Float32Array.from({ length: TAPS }, (_, tap) => {
      const distance = tap - (TAPS / 2 - 1) - phase / PHASES;
      const angle = Math.PI * distance * cutoff;
      const turn = (2 * Math.PI * distance) / TAPS;
      return (angle === 0 ? 1 : Math.sin(angle) / angle) * (0.42 + 0.5 * Math.cos(turn) + 0.08 * Math.cos(2 * turn));
    });
    const sum = taps.reduce((total, tap) => total + tap);
    return taps.map((tap) => tap / sum);
  });
}

/** Changes the sample rate of stereo sound, by a ratio that may vary a little from call to call. */
export class Resampler {
  #filters;
  #kept = [new Float32Array(TAPS), new Float32Array(TAPS)];
  /** Where the next output's taps begin, among the kept samples and the new ones. */
  #position = 0;

  /** Takes the usual number of input samples for each output sample. */
  constructor(step) {
    this.#filters = filters(0.95 * Math.min(1, 1 / step));
  }

  /** Returns the two planes that follow from the next two of the input. */
  run(planes, step) {
    const length = planes[0].length;
    const count = Math.max(0, Math.ceil((length - this.#position) / step));
    const outputs = planes.map((plane, channel) => {
      const input = new Float32Array(TAPS + length);
      input.set(this.#kept[channel]);
      input.set(plane, TAPS);
      this.#kept[channel] = input.subarray(length);
      const output = new Float32Array(count);
      for (let i = 0; i < count; i++) {
        const position = this.#position + i * step;
        const first = Math.floor(position);
        const taps = this.#filters[Math.round((position - first) * PHASES)];
        let sum = 0;
        for (let tap = 0; tap < TAPS; tap++) {
          sum += taps[tap] * input[first + tap];
        }
        output[i] = sum;
      }
      return output;
    });
    this.#position = Math.max(0, this.#position + count * step - length);
    return outputs;
  }
}
