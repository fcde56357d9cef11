// Plays one channel of the site with the player's own parts, which are in the web module.
import { Feed, addressOf } from "./feed.js";
import { Screen } from "./screen.js";

const POLL_MILLIS = 1000;
const EAGER_POLL_MILLIS = 50;
const EAGER_POLLS = 60;

const PLAYER_PAGE = await fetch("player.html").then((response) => response.text());
const TEMPLATE = new DOMParser().parseFromString(PLAYER_PAGE, "text/html").getElementById("screen");

export class Playback {
  #timer;
  #polls = 0;
  #isClosed = false;
  #parent;

  constructor(parent, name, path) {
    this.#parent = parent;
    this.path = path;
    this.screen = new Screen(TEMPLATE, { name, path }, new Feed());
    parent.replaceChildren(this.screen.element);
    this.#poll();
  }

  close() {
    this.#isClosed = this.#parent.hidden = true;
    clearTimeout(this.#timer);
    this.screen.close();
    this.screen.element.remove();
  }

  async #poll() {
    const answer = await fetch(addressOf("/channels.json")).then((response) => response.json()).catch(() => null);
    if (this.#isClosed) return;
    const channel = answer?.channels.find(({ path }) => path === this.path);
    // A player learns its tracks from this list, so the first picture waits for it.
    const eager = ++this.#polls < EAGER_POLLS && !channel?.video && !channel?.audio;
    this.#timer = setTimeout(() => this.#poll(), eager ? EAGER_POLL_MILLIS : POLL_MILLIS);
    if (channel) {
      this.screen.show(channel);
      this.#parent.hidden = false;
    }
  }
}
