// Gathers the PES packets of chosen PIDs from an MPEG transport stream (ISO/IEC 13818-1, 2.4.3).
// mux.js has a demuxer too, but it notices no lost packet and reads only a PAT's first entry.
const PACKET_BYTES = 188;
const PES_HEADER_BYTES = 9;
const MAX_PES_BYTES = 8 << 20;
const PROGRAM_MAP = 2;

/** A frame that shows no sign of its end counts as whole after this long without more of it. */
const QUIET_MILLIS = 500;

export function join(parts) {
  const all = new Uint8Array(parts.reduce((sum, part) => sum + part.length, 0));
  parts.reduce((at, part) => (all.set(part, at), at + part.length), 0);
  return all;
}

/** Reads 33 bits, which is one more than JavaScript can shift. */
const timestamp = (bytes, at) =>
  ((bytes[at] >> 1) & 7) * 2 ** 30 +
  ((bytes[at + 1] << 22) | ((bytes[at + 2] >> 1) << 15) | (bytes[at + 3] << 7) | (bytes[at + 4] >> 1));

const payloadOf = (packet) => packet.subarray(packet[3] & 0x20 ? 5 + packet[4] : 4);
const lengthAt = (bytes, at) => ((bytes[at] & 0x0f) << 8) | bytes[at + 1];

/** Tells whether the adaptation field is longer than its contents need (2.4.3.4). */
function isStuffed(packet) {
  if (!(packet[3] & 0x20)) return false;
  const flags = packet[4] > 0 ? packet[5] : 0;
  if (flags & 0x03) return false; // These parts have lengths of their own.
  return flags === 0 || packet[4] > 1 + (flags & 0x10 ? 6 : 0) + (flags & 0x08 ? 6 : 0) + (flags & 0x04 ? 1 : 0);
}

/**
 * A PES packet is surely over only when the next begins, which costs a frame's time, or minutes on
 * a still screen. So it is handed on at the first sign of its end: its stated "length" is reached,
 * its last TS packet has "stuffing", or the PID is "quiet". A sign that misleads is not used again.
 */
class PesReader {
  #listener;
  #trusted;
  #counter = null;
  #pes = null;
  #quietTimer;

  /** The sign that ended the last PES packet, until the next begins. */
  #endedBy = null;

  constructor(listener, trusted) {
    this.#listener = listener;
    this.#trusted = trusted;
  }

  push(packet) {
    if (!(packet[3] & 0x10)) return;
    const counter = packet[3] & 0x0f;
    const mayJump = this.#counter === null || (packet[3] & 0x20 && packet[4] > 0 && packet[5] & 0x80);
    if (counter === this.#counter && !mayJump) return; // A packet may be sent twice.
    const lost = !mayJump && counter !== ((this.#counter + 1) & 0x0f);
    this.#counter = counter;
    if (lost || packet[1] & 0x80 || packet[3] & 0xc0) this.#noteLoss();

    const payload = payloadOf(packet);
    this.#add(packet[1] & 0x40 ? this.#readHeader(payload) : payload, isStuffed(packet));
  }

  /** Call it when all that has come is pushed, so that bytes at hand can disprove a sign first. */
  settle() {
    const pes = this.#pes;
    if (this.#trusted.has(pes?.sign)) {
      this.#finish(pes.sign);
    } else if (pes?.hasGrown && pes.expected === Infinity && this.#trusted.has("quiet")) {
      pes.hasGrown = false;
      this.#quietTimer = setTimeout(() => this.#finish("quiet"), QUIET_MILLIS);
    }
  }

  close() {
    clearTimeout(this.#quietTimer);
  }

  #noteLoss() {
    if (this.#trusted.has(this.#pes?.sign)) this.#finish(null);
    if (this.#pes) this.#pes.damaged = true;
    this.#endedBy = null;
    this.#listener.noteLoss();
  }

  /** Returns what follows the header. A PES packet with no time counts as more of the one before. */
  #readHeader(payload) {
    const headerBytes = PES_HEADER_BYTES + payload[8];
    if (!(payload[0] === 0 && payload[1] === 0 && payload[2] === 1 && headerBytes <= payload.length)) {
      this.#noteLoss();
      return payload;
    }
    const length = (payload[4] << 8) | payload[5];
    const expected = length === 0 ? Infinity : length + 6 - headerBytes;
    if (payload[7] & 0x80) {
      const pts = timestamp(payload, 9);
      const dts = payload[7] & 0x40 ? timestamp(payload, 14) : pts;
      this.#finish(null);
      this.#pes = { pts, dts, parts: [], size: 0, expected, damaged: false, sign: null };
    } else if (this.#pes) {
      this.#pes.expected += expected;
    }
    return payload.subarray(headerBytes);
  }

  #add(bytes, stuffed) {
    const pes = this.#pes;
    this.#trusted.delete(pes ? pes.sign : this.#endedBy);
    if (!pes || pes.damaged) return;
    this.close();
    pes.parts.push(bytes);
    pes.size += bytes.length;
    pes.hasGrown = true;
    pes.sign = pes.size >= pes.expected ? "length" : stuffed && pes.expected === Infinity ? "stuffing" : null;
    pes.damaged = pes.size > MAX_PES_BYTES;
  }

  #finish(sign) {
    const pes = this.#pes;
    this.close();
    this.#pes = null;
    this.#endedBy = pes?.damaged ? null : sign;
    if (pes) this.#listener.push({ pts: pes.pts, dts: pes.dts, damaged: pes.damaged, data: join(pes.parts) });
  }
}

export class Demuxer {
  #readers = new Map();
  #descriptors = new Map();
  #rest = new Uint8Array();

  /** The listener has push(pes) and noteLoss(). It takes the place of any other of that PID. */
  listen(pid, listener) {
    this.forget(pid);
    this.#readers.set(pid, new PesReader(listener, new Set(["length", "stuffing", "quiet"])));
  }

  forget(pid) {
    this.#readers.get(pid)?.close();
    this.#readers.delete(pid);
  }

  /** Returns the bodies of a PID's descriptors with a tag, if the first packet of a PMT lists it. */
  descriptors(pid, tag) {
    const bytes = this.#descriptors.get(pid) ?? [];
    const bodies = [];
    for (let at = 0; at + 2 <= bytes.length; at += 2 + bytes[at + 1]) {
      if (bytes[at] === tag) bodies.push(bytes.subarray(at + 2, at + 2 + bytes[at + 1]));
    }
    return bodies;
  }

  /** Takes the next bytes. The stream must begin with a whole packet. */
  push(chunk) {
    const bytes = this.#rest.length ? join([this.#rest, chunk]) : chunk;
    let at = 0;
    for (; at + PACKET_BYTES <= bytes.length; at += PACKET_BYTES) {
      const packet = bytes.subarray(at, at + PACKET_BYTES);
      const reader = this.#readers.get(((packet[1] & 0x1f) << 8) | packet[2]);
      if (reader) reader.push(packet);
      else if (packet[1] & 0x40) this.#readTable(payloadOf(packet));
    }
    this.#rest = bytes.slice(at);
    this.#readers.forEach((reader) => reader.settle());
  }

  close() {
    this.#readers.forEach((reader) => reader.close());
  }

  #readTable(payload) {
    const section = payload.subarray(1 + payload[0]);
    if (section[0] !== PROGRAM_MAP) return;
    const end = Math.min(section.length, lengthAt(section, 1) - 1);
    for (let at = 12 + lengthAt(section, 10); at + 5 <= end; at += 5 + lengthAt(section, at + 3)) {
      const pid = ((section[at + 1] & 0x1f) << 8) | section[at + 2];
      this.#descriptors.set(pid, section.slice(at + 5, at + 5 + lengthAt(section, at + 3)));
    }
  }
}
