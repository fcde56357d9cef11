// Plays a channel by HLS, in a browser that has no media sources, such as that of an older iPhone.
// It has the same face as Player.
import { addressOf } from "./feed.js";

// This many polls without progress, while the stream comes in, mean that the browser has given up.
const STUCK_POLLS = 12;

export class HlsPlayer {
  paused = false;
  muted = true;
  hasPicture = false;
  hasSound = false;
  lacksVideoCodec = false;
  lacksAudioCodec = false;
  #video;
  #url;
  #lastTime = 0;
  #stuckPolls = 0;

  constructor({ video }, path, feed, onChange) {
    this.#video = video;
    this.#url = addressOf(`${path}live.m3u8`);
    video.onplaying = () => {
      this.hasPicture = true;
      onChange();
    };
    video.onvolumechange = () => {
      this.muted = video.muted;
      onChange();
    };
  }

  follow({ video, audio, reception, sender }) {
    // A request for a playlist makes the receiver join.
    if (sender === "not-joined" && !this.paused) fetch(this.#url).catch(() => {});
    const hasHls = this.#video.canPlayType("application/vnd.apple.mpegurl") !== "";
    this.lacksVideoCodec = !hasHls || video?.codec !== "h264";
    this.lacksAudioCodec = !hasHls || !["aac", "mpeg-audio", "ac3", "eac3"].includes(audio?.codec);
    this.hasSound = !this.lacksAudioCodec;
    if (this.paused || reception === "no-signal" || (video ? this.lacksVideoCodec : this.lacksAudioCodec)) return;

    this.#stuckPolls = this.#video.currentTime === this.#lastTime ? this.#stuckPolls + 1 : 0;
    this.#lastTime = this.#video.currentTime;
    if (!this.#video.src || this.#video.error || this.#stuckPolls > STUCK_POLLS) this.#start();
  }

  setPaused(paused) {
    this.paused = paused;
    if (paused) this.#video.pause();
    else this.#start();
  }

  setMuted(muted) {
    this.muted = this.#video.muted = muted;
  }

  close() {
    this.#video.removeAttribute("src");
    this.#video.load();
  }

  #start() {
    this.#stuckPolls = 0;
    this.#video.src = this.#url;
    this.#video.play().catch((refusal) => (this.paused ||= refusal.name === "NotAllowedError"));
  }
}
