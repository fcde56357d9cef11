// Gathers the PES packets of chosen PIDs from an MPEG transport stream (ISO/IEC 13818-1, 2.4.3).
// mux.js has a demuxer too, but it notices no lost packet and reads only a PAT's first entry.
const PACKET_BYTES = 188;
const PES_HEADER_BYTES = 9;
const MAX_PES_BYTES = 8 << 20;

export function join(parts) {
  const all = new Uint8Array(parts.reduce((sum, part) => sum + part.length, 0));
  parts.reduce((at, part) => (all.set(part, at), at + part.length), 0);
  return all;
}

/** Reads 33 bits, which is one more than JavaScript can shift. */
const timestamp = (bytes, at) =>
  ((bytes[at] >> 1) & 7) * 2 ** 30 +
  ((bytes[at + 1] << 22) | ((bytes[at + 2] >> 1) << 15) | (bytes[at + 3] << 7) | (bytes[at + 4] >> 1));

class PesReader {
  #onPes;
  #untilNext;
  #counter = null;
  #pes = null;

  constructor(onPes, untilNext) {
    this.#onPes = onPes;
    this.#untilNext = untilNext;
  }

  push(packet) {
    if (!(packet[3] & 0x10)) return;
    const hasField = packet[3] & 0x20;
    const counter = packet[3] & 0x0f;
    const mayJump = this.#counter === null || (hasField && packet[4] > 0 && packet[5] & 0x80);
    if (counter === this.#counter && !mayJump) return; // A packet may be sent twice.
    const lost = !mayJump && counter !== ((this.#counter + 1) & 0x0f);
    this.#counter = counter;
    if (this.#pes && (lost || packet[1] & 0x80 || packet[3] & 0xc0)) this.#pes.damaged = true;

    const payload = packet.subarray(hasField ? 5 + packet[4] : 4);
    this.#add(packet[1] & 0x40 ? this.#readHeader(payload) : payload);
  }

  /** Returns what follows the header. A PES packet with no time counts as more of the one before. */
  #readHeader(payload) {
    const headerBytes = PES_HEADER_BYTES + payload[8];
    if (!(payload[0] === 0 && payload[1] === 0 && payload[2] === 1 && headerBytes <= payload.length)) {
      if (this.#pes) this.#pes.damaged = true;
      return payload;
    }
    const length = (payload[4] << 8) | payload[5];
    const expected = length === 0 ? Infinity : length + 6 - headerBytes;
    if (payload[7] & 0x80) {
      const pts = timestamp(payload, 9);
      const dts = payload[7] & 0x40 ? timestamp(payload, 14) : pts;
      this.#finish(dts);
      this.#pes = { pts, dts, parts: [], size: 0, expected, damaged: false };
    } else if (this.#pes) {
      this.#pes.expected += expected;
    }
    return payload.subarray(headerBytes);
  }

  #add(bytes) {
    const pes = this.#pes;
    if (!pes || pes.damaged) return;
    pes.parts.push(bytes);
    pes.size += bytes.length;
    pes.damaged = pes.size > MAX_PES_BYTES;
    if (!this.#untilNext && pes.size >= pes.expected) this.#finish(null);
  }

  #finish(nextDts) {
    if (!this.#pes) return;
    const { pts, dts, parts, damaged } = this.#pes;
    this.#pes = null;
    this.#onPes({ pts, dts, nextDts, damaged, data: join(parts) });
  }
}

export class Demuxer {
  #readers = new Map();
  #rest = new Uint8Array();

  /** With untilNext, a packet is held until the next begins, whose time it then has as nextDts. */
  listen(pid, onPes, { untilNext }) {
    this.#readers.set(pid, new PesReader(onPes, untilNext));
  }

  /** Takes the next bytes. The stream must begin with a whole packet. */
  push(chunk) {
    const bytes = this.#rest.length ? join([this.#rest, chunk]) : chunk;
    let at = 0;
    for (; at + PACKET_BYTES <= bytes.length; at += PACKET_BYTES) {
      const pid = ((bytes[at + 1] & 0x1f) << 8) | bytes[at + 2];
      this.#readers.get(pid)?.push(bytes.subarray(at, at + PACKET_BYTES));
    }
    this.#rest = bytes.slice(at);
  }
}
