// Shows the streams as they come and go. Their names come from the network, and are set as text, never as markup.
import { make, sentence } from "./tab.js";

const POLL_MILLIS = 400;

const byId = (id) => document.getElementById(id);

export const addressOfPick = ({ name, group }) => `?${new URLSearchParams({ name, group })}`;

function row(stream) {
  const facts = make("span", {}, `${stream.needsKey ? "needs a key · " : ""}${stream.host}`);
  return make("li", {}, make("a", { href: addressOfPick(stream) }, make("b", { dir: "auto" }, stream.name), facts));
}

function noteOn({ streams, hasLooked, isFull, trouble }) {
  if (trouble) return sentence(trouble);
  if (isFull) return "There are more streams than this list can hold.";
  if (streams.length > 0) return "";
  return hasLooked ? "Nothing is found yet. A stream shows here as soon as it starts." : "Looking for streams…";
}

/** Asks Mendcast for the list again and again, except while the tab is hidden. */
export class StreamList {
  #rows = new Map();
  #timer;
  #isClosed = false;
  #name;
  #onOnlyFit;

  /** With a name, it lists only the streams that fit, and hands on one that is the only one. */
  constructor(name, onOnlyFit) {
    this.#name = name;
    this.#onOnlyFit = onOnlyFit;
    byId("list-title").textContent = name ? `Streams named “${name}”` : "Choose a stream";
    this.#show({ streams: [] });
    byId("list").hidden = false;
    this.#poll(true);
  }

  close() {
    this.#isClosed = byId("list").hidden = true;
    clearTimeout(this.#timer);
    byId("streams").replaceChildren();
  }

  async #poll(isWanted) {
    const address = `streams.json?${new URLSearchParams({ name: this.#name })}`;
    const answer = isWanted && (await fetch(address).then((response) => response.json()).catch(() => null));
    if (this.#isClosed) return;
    this.#timer = setTimeout(() => this.#poll(!document.hidden), POLL_MILLIS);
    if (answer && this.#name && answer.streams.length === 1) this.#onOnlyFit(answer.streams[0]);
    else if (answer) this.#show(answer);
  }

  /** Rows that stay are left in place, so that they keep the focus and a click is not lost. */
  #show(answer) {
    const wanted = new Map(answer.streams.map((stream) => [JSON.stringify(stream), stream]));
    for (const [key, node] of this.#rows) {
      if (!wanted.has(key)) {
        node.remove();
        this.#rows.delete(key);
      }
    }
    [...wanted].forEach(([key, stream], place) => {
      if (this.#rows.has(key)) return;
      this.#rows.set(key, row(stream));
      byId("streams").insertBefore(this.#rows.get(key), byId("streams").children[place] ?? null);
    });
    const note = noteOn(answer);
    if (byId("list-note").textContent !== note) byId("list-note").textContent = note;
    if (answer.systemAdvice) byId("firewall").textContent = sentence(answer.systemAdvice);
    byId("hints").hidden = !answer.hasLooked || Boolean(answer.trouble) || wanted.size > 0;
  }
}
