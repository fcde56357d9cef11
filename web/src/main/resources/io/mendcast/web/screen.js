// One channel on the page: its picture, its buttons, and its words.
import { addressOf, playlistOf } from "./feed.js";
import { HlsPlayer } from "./hls-player.js";
import { Player } from "./player.js";
import { wordsFor } from "./words.js";

/** In full screen, the buttons go when nothing has been touched for this long. */
const IDLE_MILLIS = 3000;

export class Screen {
  #part;
  #player;
  #channel;
  #absence = null;
  #idleTimer;

  constructor(template, channel, feed) {
    this.element = document.importNode(template.content.firstElementChild, true);
    this.#part = (selector) => this.element.querySelector(selector);
    this.#channel = channel;
    const elements = { video: this.#part("video"), canvas: this.#part("canvas"), audio: this.#part("audio") };
    elements.video.muted = true; // Browsers start only silent video by themselves.
    const Kind = Player.isOffered ? Player : HlsPlayer;
    this.#player = new Kind(elements, channel.path, feed, () => this.#draw());

    this.#part(".pause").onclick = () => this.togglePause();
    this.#part(".sound").onclick = () => this.toggleSound();
    this.#part(".full").onclick = this.#part(".picture").ondblclick = () => this.toggleFullScreen();
    this.element.onfullscreenchange = () => this.#fill(document.fullscreenElement === this.element);
    for (const type of ["pointermove", "pointerdown", "focusin"]) {
      this.element.addEventListener(type, () => this.#wake());
    }
  }

  get muted() {
    return this.#player.muted;
  }

  show(channel) {
    this.#channel = channel;
    this.#absence = null;
    this.#player.follow(channel);
    this.#draw();
  }

  /** Says why the channel is not there: "offline", "crowded", "removed" or "empty". */
  showAbsence(absence) {
    this.#absence = absence;
    if (absence === "removed" || absence === "empty") this.#player.follow({});
    this.#draw();
  }

  togglePause() {
    this.#player.setPaused(!this.#player.paused);
    this.#wake();
    this.#draw();
  }

  toggleSound() {
    this.#player.setMuted(!this.#player.muted);
    this.#wake();
    this.#draw();
  }

  /** An iPhone gives only a video element the whole screen, so there it fills the window. */
  toggleFullScreen() {
    const video = this.#part("video");
    if (document.fullscreenElement) document.exitFullscreen();
    else if (document.fullscreenEnabled) this.element.requestFullscreen();
    else if (!Player.isOffered && video.webkitEnterFullscreen) video.webkitEnterFullscreen();
    else this.#fill(!this.element.classList.contains("filling"));
  }

  close() {
    this.#player.close();
  }

  #fill(filling) {
    this.element.classList.toggle("filling", filling);
    this.#part(".full").textContent = filling ? "Leave full screen" : "Full screen";
    this.#wake();
  }

  #wake() {
    this.element.classList.remove("idle");
    clearTimeout(this.#idleTimer);
    this.#idleTimer = setTimeout(() => this.element.classList.add("idle"), IDLE_MILLIS);
  }

  #draw() {
    const player = this.#player;
    const { word, level, message, note } = wordsFor(this.#channel, player, this.#absence);
    this.#say("h1", { text: this.#channel.name });
    // A screen reader would read out a score each second.
    this.#part(".reception").setAttribute("aria-live", level === "score" ? "off" : "polite");
    this.#part(".reception").className = `reception ${level}`;
    this.#say(".reception", { text: word });
    this.#say(".pause", { text: player.paused ? "Play" : "Pause" });
    this.#say(".sound", { text: !player.hasSound ? "" : player.muted ? "Sound on" : "Sound off" });
    this.#say(".message", message);
    this.#say(".note", note);
    this.element.classList.toggle("noted", Boolean(note.text) && !note.isTrouble);
  }

  /** Changes a text only when it differs, since a screen reader reads out each change. */
  #say(selector, { text, isTrouble }) {
    const node = this.#part(selector);
    node.hidden = !text;
    if (node.dataset.text === text) return;
    node.dataset.text = text;
    node.textContent = text;
    if (isTrouble) {
      const make = (tag, textContent) => Object.assign(document.createElement(tag), { textContent });
      const link = Object.assign(make("a", "Save its playlist"), playlistOf(this.#channel));
      const address = make("code", addressOf(`${this.#channel.path}live.ts`));
      node.append(" ", link, " and open it in VLC, or give VLC the address ", address);
    }
  }
}

/** Lets the keyboard work the screens that a function returns. */
export function listenForKeys(shown) {
  document.addEventListener("keydown", (event) => {
    const pressesControl = event.key === " " && event.target.closest("button");
    if (event.ctrlKey || event.metaKey || event.altKey || event.repeat || pressesControl) return;
    const all = shown();
    const filling = all.find(({ element }) => element === document.fullscreenElement);
    const first = filling ?? all.find(({ muted }) => !muted) ?? all[0];
    const pause = () => all.forEach((screen) => screen.togglePause());
    const keys = { " ": pause, k: pause, m: () => first.toggleSound(), f: () => first.toggleFullScreen() };
    const action = keys[event.key.toLowerCase()];
    if (action && first) {
      event.preventDefault();
      action();
    }
  });
}
