// Keeps a video element a little behind the newest frame that it has: it starts there, plays
// faster when it has fallen behind, and jumps when it is far behind. Times are in seconds.

/** What is kept in hand against uneven arrival. Each stall adds to it, and calm takes that back. */
const MIN_RESERVE = 0.2;
const MAX_RESERVE = 0.6;
const RESERVE_STEP = 0.1;
const CALM = 30;

/** Sound comes in bursts, so what counts is the least that was in hand over this long. */
const WINDOW = 1.5;

/** A jump decodes from the last key frame, which may take a slow device seconds. */
const JUMP_BEHIND = 2;
const JUMP_PAUSE = 3;

/** More than this from one look to the next, and the server is still sending what it had kept. */
const BURST = 0.25;

const now = () => performance.now() / 1000;

export class LiveEdge {
  hasStarted = false;
  #video;
  #withSound;
  #onRefusal;
  #paused = false;
  #reserve = MIN_RESERVE;
  #looks = [];
  #lastEnd = 0;
  #jumpedAt = 0;
  #stalledAt = 0;

  constructor(video, withSound, onRefusal, signal) {
    this.#video = video;
    this.#withSound = withSound;
    this.#onRefusal = onRefusal;
    video.addEventListener("waiting", () => this.#noteStall(), { signal });
  }

  setPaused(paused) {
    this.#paused = paused;
    if (paused) this.#video.pause();
  }

  /** Call it many times a second. */
  steer() {
    const video = this.#video;
    const ranges = video.buffered;
    if (ranges.length === 0) return;
    const start = ranges.start(ranges.length - 1);
    const end = ranges.end(ranges.length - 1);
    const bursting = end - this.#lastEnd > BURST;
    this.#lastEnd = end;
    if (video.seeking) this.#jumpedAt = now();
    if (this.#paused || end - start < this.#reserve) return;

    if (video.paused || video.currentTime < start) {
      if (!bursting || document.hidden) this.#jump(end);
    } else if (!video.seeking) {
      this.#catchUp(end);
    }
  }

  #catchUp(end) {
    const video = this.#video;
    this.#looks = this.#looks.filter(({ at }) => at > now() - WINDOW);
    this.#looks.push({ at: now(), inHand: end - video.currentTime });
    if (now() > this.#stalledAt + CALM) {
      this.#stalledAt = now();
      this.#reserve = Math.max(MIN_RESERVE, this.#reserve - RESERVE_STEP);
    }

    const behind = Math.min(...this.#looks.map(({ inHand }) => inHand)) - this.#reserve;
    if (behind > JUMP_BEHIND && now() > this.#jumpedAt + JUMP_PAUSE) {
      this.#jump(end);
      return;
    }
    const fast = this.#withSound && !video.muted ? 1.3 : 2;
    const slightly = behind > (video.playbackRate === 1 ? 0.1 : 0);
    const rate = behind > 0.3 ? fast : slightly ? 1.1 : 1;
    if (rate !== video.playbackRate) video.playbackRate = rate;
  }

  #jump(end) {
    this.hasStarted = true;
    this.#looks = [];
    this.#jumpedAt = now();
    this.#video.currentTime = end - this.#reserve;
    this.#video.play().catch((refusal) => refusal.name === "NotAllowedError" && this.#onRefusal());
  }

  #noteStall() {
    if (this.#video.seeking || now() < this.#jumpedAt + 1) return;
    this.#stalledAt = now();
    this.#reserve = Math.min(MAX_RESERVE, this.#reserve + RESERVE_STEP);
  }
}
