// Fetches the streams that the page shows, all over one connection: a browser opens only six to a
// server, for all its tabs together.
import { join } from "./demuxer.js";
import { now } from "./timebase.js";

/** The site's root, which is a folder if a proxy serves it. */
export const ROOT = new URL(".", import.meta.url);

/** Returns the address of a path that the server has named. */
export const addressOf = (path) => new URL(`.${path}`, ROOT).href;

/** Returns what makes a link save the playlist of a channel, or of all. Only the page knows its own address. */
export const playlistOf = (channel) => ({
  href: `${addressOf(channel ? `${channel.path}live.m3u` : "/channels.m3u")}?root=${encodeURIComponent(ROOT)}`,
  download: `${channel ? channel.path.slice(1, -1) : "channels"}.m3u`,
});

const RECONNECT_MILLIS = 500;

/** A record of all.streams begins with its number, and the lengths of its channel's path and of its bytes. */
const RECORD_HEAD_BYTES = 8 + 4 + 4;

/** Hands on the whole records among some bytes, and returns the rest. */
function readRecords(bytes, onRecord) {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  let at = 0;
  while (at + RECORD_HEAD_BYTES <= bytes.length) {
    const from = at + RECORD_HEAD_BYTES + view.getUint32(at + 8);
    const to = from + view.getUint32(at + 12);
    if (to > bytes.length) break;
    onRecord(new TextDecoder().decode(bytes.subarray(at + RECORD_HEAD_BYTES, from)), bytes.subarray(from, to));
    at = to;
  }
  return bytes.subarray(at);
}

export class Feed {
  #players = new Map();
  #connection = null;
  #timer;
  #heardAt = -Infinity;

  /** Tells whether bytes have come in the last two seconds. */
  get isFlowing() {
    return now() < this.#heardAt + 2;
  }

  /** A player has begin(), for each new connection, and push(bytes). */
  add(path, player) {
    this.#players.set(path, player);
    this.restart();
  }

  remove(path) {
    if (this.#players.delete(path)) this.restart();
  }

  /** A new connection begins at the last key frame. */
  restart(millis = 0) {
    this.stop();
    if (this.#players.size > 0) this.#timer = setTimeout(() => this.#connect(), millis);
  }

  /** Gives the connection up, until it is resumed. */
  stop() {
    clearTimeout(this.#timer);
    this.#connection?.abort();
    this.#connection = this.#timer = null;
  }

  resume() {
    if (!this.#timer) this.restart();
  }

  async #connect() {
    const { signal } = (this.#connection = new AbortController());
    const [first, second] = this.#players.keys();
    try {
      const response = await fetch(addressOf(second ? "/all.streams" : `${first}live.ts`), { signal });
      if (!response.ok) throw new Error(`status ${response.status}`);
      this.#players.forEach((player) => player.begin());
      const reader = response.body.getReader();
      let rest = new Uint8Array();
      for (let read = await reader.read(); !read.done && !signal.aborted; read = await reader.read()) {
        this.#heardAt = now();
        if (second) rest = readRecords(join([rest, read.value]), (path, bytes) => this.#players.get(path)?.push(bytes));
        else this.#players.get(first).push(read.value);
      }
    } catch (error) {
      if (!signal.aborted) console.warn("the stream has broken off:", error);
    }
    if (!signal.aborted) this.restart(RECONNECT_MILLIS);
  }
}
