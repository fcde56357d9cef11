// Decodes sound with WebCodecs, and plays its pieces end to end through Web Audio. Times are in seconds.
import { Lateness } from "./clock.js";
import { now } from "./timebase.js";

/** The least that is in hand besides the output's own delay: the time to decode, and a busy page. */
const RESERVE = 0.04;

/** The least time by which a piece is handed over before it plays. */
const LEAD = 0.01;

/** Sound that is off by more than this is stretched a little, which also takes out the drift of clocks. */
const TOLERANCE = 0.015;

/** A sixth of a semitone, for sound that is off by the most. */
const MAX_STRETCH = 0.01;

/** Sound that is off by more than this waits, or skips. */
const MAX_OFF = 0.12;

/** How far the page's clock is taken to gain on the output's from one piece to the next. */
const MAX_DRIFT = 0.0001;

const START_PATIENCE = 10;

/** Frames that wait for a decoder that has stalled. */
const MAX_QUEUED = 200;

/** WebKit on Linux, at least in 2.50, takes the whole page down in copyTo() of decoded AAC. */
const CRASHES_ON_AAC = navigator.vendor.startsWith("Apple") && navigator.platform.startsWith("Linux");

/** Fills one array with the samples of another that is a little longer or shorter. */
function stretch(from, to) {
  const step = from.length / to.length;
  for (let i = 0; i < to.length; i++) {
    const at = Math.floor(i * step);
    to[i] = from[at] + ((from[at + 1] ?? from[at]) - from[at]) * (i * step - at);
  }
}

export class WebAudioSound {
  static isOffered = "AudioDecoder" in window;

  #clock;
  #events;
  #context;
  #decoder;
  #ranAt = now();

  /** The page's time less the context's. */
  #apart = Infinity;

  /** Of each frame in the decoder: when it went in, and its time, since the decoder's own count would hide a hole. */
  #given = [];

  /** How long frames stay in the decoder. On a busy page that is far more than it takes to decode them. */
  #decoding = new Lateness();

  /** Where the last piece ends: in the stream's time, and in the context's. */
  #end = { time: NaN, at: 0 };

  constructor(elements, format, clock, events) {
    if (CRASHES_ON_AAC && format.codec !== "opus") throw new DOMException("AAC is not safe here", "NotSupportedError");
    this.#clock = clock;
    this.#events = events;
    this.#openContext(format.track.samplerate);
    this.#decoder = new AudioDecoder({ output: (piece) => this.#take(piece), error: events.onFailure });
    const { codec, description, channels, track } = format;
    this.#decoder.configure({ codec, description, numberOfChannels: channels, sampleRate: track.samplerate });
  }

  add({ time, data }) {
    if (this.#decoder.state !== "configured" || this.#decoder.decodeQueueSize > MAX_QUEUED) return;
    if (this.#given.push({ time, at: now() }) > 2 * MAX_QUEUED) this.#given.shift();
    this.#decoder.decode(new EncodedAudioChunk({ type: "key", timestamp: Math.round(time * 1e6), data }));
  }

  /** A browser that does not allow sound, or has no device for it, leaves the context suspended. */
  step() {
    if (this.#context.state === "running") this.#ranAt = now();
    else if (now() > this.#ranAt + START_PATIENCE) this.#events.onRefusal();
  }

  close() {
    if (this.#decoder.state !== "closed") this.#decoder.close();
    this.#context.close();
  }

  /** At the sound's own rate, so that pieces join without a click. */
  #openContext(sampleRate) {
    this.#context?.close();
    this.#context = new AudioContext({ sampleRate, latencyHint: "interactive" });
    this.#end = { time: NaN, at: 0 };
  }

  #take(piece) {
    try {
      const { time, at } = this.#given.shift();
      this.#decoding.note(at);
      // HE-AAC comes out at twice the rate that its headers state.
      if (piece.sampleRate !== this.#context.sampleRate) this.#openContext(piece.sampleRate);
      if (this.#context.state === "running" && this.#clock.sound.isSettled) this.#schedule(piece, time);
      this.#events.onPlaying();
    } catch (error) {
      this.#events.onFailure(error);
    } finally {
      piece.close();
    }
  }

  #schedule(piece, time) {
    const { currentTime, baseLatency, outputLatency = 0 } = this.#context;
    const outputDelay = baseLatency + outputLatency;
    // The context's time moves in steps, and is right just after each. WebKit's getOutputTimestamp is wrong.
    const apart = now() - currentTime;
    this.#apart = apart < this.#apart + MAX_OFF ? Math.min(apart, this.#apart + MAX_DRIFT) : apart;
    const toPageTime = this.#apart + outputDelay;
    const soonest = currentTime + LEAD;
    const reserve = Math.max(RESERVE, this.#decoding.usual + LEAD);
    const wanted = time + this.#clock.soundOffset(reserve + outputDelay) - toPageTime;

    const follows = Math.abs(time - this.#end.time) < TOLERANCE && this.#end.at > soonest - LEAD;
    let at = follows ? this.#end.at : Math.max(this.#end.at, soonest);
    if (at < wanted - (follows ? MAX_OFF : 0)) at = wanted;
    const late = at - wanted;
    if (late > MAX_OFF) return;

    const change = Math.abs(late) > TOLERANCE ? (-late / MAX_OFF) * MAX_STRETCH : 0;
    const buffer = this.#bufferOf(piece, Math.round(piece.numberOfFrames * (1 + change)));
    at = Math.round(at * piece.sampleRate) / piece.sampleRate;
    const source = new AudioBufferSourceNode(this.#context, { buffer });
    source.connect(this.#context.destination);
    source.start(at);
    this.#end = { time: time + piece.numberOfFrames / piece.sampleRate, at: at + buffer.duration };
    this.#clock.noteHeard(time, Math.max(now(), at + toPageTime));
  }

  /** Web Audio mixes 1, 2, 4 and 6 channels down. Others get the places of 5.1, so that the centre is heard. */
  #bufferOf(piece, length) {
    const count = piece.numberOfChannels;
    const places = { 3: [0, 1, 2], 5: [0, 1, 2, 4, 5] }[count] ?? [0, 1, 2, 3, 4, 5].slice(0, count);
    const numberOfChannels = [1, 2, 4].includes(count) ? count : 6;
    const buffer = new AudioBuffer({ length, numberOfChannels, sampleRate: piece.sampleRate });
    const samples = new Float32Array(piece.numberOfFrames);
    places.forEach((place, planeIndex) => {
      piece.copyTo(samples, { planeIndex, format: "f32-planar" });
      stretch(samples, buffer.getChannelData(place));
    });
    return buffer;
  }
}
