// One channel on the page: its picture, its buttons, and what there is to say about it.
import { HlsPlayer } from "./hls-player.js";
import { Source } from "./playback.js";
import { Player } from "./player.js";

const RECEPTION = { good: "Good", fair: "Fair", poor: "Poor", "no-signal": "No signal", offline: "Offline" };
const CODECS = {
  h264: "H.264", hevc: "HEVC", mpeg2video: "MPEG-2", mpeg4video: "MPEG-4", "mpeg-audio": "MPEG audio",
  ac3: "AC-3", eac3: "E-AC-3", opus: "Opus",
};

const codecName = (track) => CODECS[track.codec] ?? track.codec.toUpperCase();

export class Screen {
  #part;
  #video;
  #player;
  #streamUrl;
  #channel = null;
  #offline = false;

  constructor(template, path) {
    this.element = template.content.firstElementChild.cloneNode(true);
    this.#part = (selector) => this.element.querySelector(selector);
    this.#video = this.#part("video");
    this.#video.muted = true; // Browsers start only silent video by themselves.
    this.#streamUrl = new URL(`${path}live.ts`, location).href;
    const Kind = Source ? Player : HlsPlayer;
    this.#player = new Kind(this.#video, this.#part("canvas"), path, () => this.#draw());

    this.#part(".pause").onclick = () => this.togglePause();
    this.#part(".sound").onclick = () => this.toggleSound();
    this.#part(".full").onclick = this.#part(".picture").ondblclick = () => this.toggleFullScreen();
    this.#video.onvolumechange = () => this.#draw();
  }

  show(channel) {
    this.#channel = channel;
    this.#offline = false;
    this.#player.follow(channel);
    this.#draw();
  }

  showOffline() {
    this.#offline = true;
    this.#draw();
  }

  togglePause() {
    this.#player.setPaused(!this.#player.paused);
    this.#draw();
  }

  toggleSound() {
    this.#video.muted = !this.#video.muted;
  }

  toggleFullScreen() {
    if (document.fullscreenElement) document.exitFullscreen();
    else if (document.fullscreenEnabled) this.#part(".picture").requestFullscreen();
    else this.#video.webkitEnterFullscreen?.(); // An iPhone has only this.
  }

  close() {
    this.#player.close();
  }

  #draw() {
    if (!this.#channel) return;
    const { name, audio } = this.#channel;
    const reception = this.#offline ? "offline" : this.#channel.reception;
    this.#say("h1", name);
    this.#say(".reception", RECEPTION[reception]);
    Object.assign(this.#part(".reception"), { className: `reception ${reception}`, title: "Reception" });
    this.#say(".pause", this.#player.paused ? "Play" : "Pause");
    this.#say(".sound", !this.#player.hasSound ? "" : this.#video.muted ? "Sound on" : "Sound off");

    const obstacle = this.#offline ? "" : this.#obstacle();
    this.#say(".message", obstacle || this.#wait(reception), Boolean(obstacle));
    const mute = !obstacle && audio && this.#player.lacksAudioCodec;
    this.#say(".note", mute ? `The sound is ${codecName(audio)}, which this browser cannot play here.` : "", mute);
  }

  /** Says why the stream will never play in this browser, if that is so. */
  #obstacle() {
    const { video, audio, unreadable } = this.#channel;
    if (unreadable) return "This stream is scrambled, or has no video or sound that a browser can play.";
    if (video && this.#player.lacksVideoCodec) {
      const kind = video.codec === "h264" ? "a kind of H.264" : `${codecName(video)},`;
      return `The video is ${kind} which this browser cannot play here.`;
    }
    if (this.#player.tooDamaged) return "The video is too damaged for this browser.";
    if (!video && audio && this.#player.lacksAudioCodec) {
      return `This stream is only sound, in ${codecName(audio)}, which this browser cannot play here.`;
    }
    return "";
  }

  #wait(reception) {
    if (reception === "offline") return "Mendcast does not answer. The picture comes back by itself when it does.";
    if (reception === "no-signal") return "No stream is coming in. The picture appears by itself when one does.";
    if (this.#player.paused) return "Paused";
    if (!this.#player.hasPicture) {
      return reception === "poor" ? "Too many packets are lost for a picture." : "Waiting for the picture…";
    }
    return this.#channel.video ? "" : "Sound only";
  }

  /** Changes a text only when it differs, since a screen reader reads out each change. */
  #say(selector, text, offersVlc = false) {
    const node = this.#part(selector);
    node.hidden = !text;
    if (node.dataset.text === text) return;
    node.dataset.text = text;
    node.textContent = text;
    if (offersVlc) {
      const link = (href, textContent) => Object.assign(document.createElement("a"), { href, textContent });
      node.append(" Open ", link("/channels.m3u", "this list"), " in VLC, or give VLC the address ");
      node.append(link(this.#streamUrl, this.#streamUrl));
    }
  }
}
