// Joins the sources, the encoders and Mendcast. Tabs.java describes the messages on the socket.
import { Mixer } from "./mixer.js";
import { PictureEncoder, canEncodePictures } from "./picture-encoder.js";
import { SoundEncoder, soundCodecs } from "./sound-encoder.js";
import { TrackClock } from "./track-clock.js";

const PICTURE = 1;
const SOUND = 2;
const PAUSE_CARD = 3;
const HEADER_BYTES = 17;

/** If so much waits for Mendcast, it is stuck, and no more is encoded. */
const MAX_UNSENT_BYTES = 2_000_000;

const LEVEL_MS = 100;

const readers = new Map();
let socket = null;
let stream = null;
let codecs = [];
let pictures = null;
let sound = null;
let soundCodec = null;
let sharing = false;

const isOpen = () => socket.readyState === WebSocket.OPEN;
const hasRoom = () => sharing && socket.bufferedAmount < MAX_UNSENT_BYTES;
const tell = (message) => isOpen() && socket.send(JSON.stringify(message));

/** Sends an encoder's chunks. Those of the pause card each follow their length. */
function send(kind, captured, chunks) {
  const prefix = kind === PAUSE_CARD ? 4 : 0;
  const bytes = new Uint8Array(chunks.reduce((sum, chunk) => sum + prefix + chunk.byteLength, HEADER_BYTES));
  const view = new DataView(bytes.buffer);
  let at = HEADER_BYTES;
  for (const chunk of chunks) {
    if (prefix) {
      view.setUint32(at, chunk.byteLength);
    }
    chunk.copyTo(bytes.subarray(at + prefix));
    at += prefix + chunk.byteLength;
  }
  view.setUint8(0, kind);
  view.setFloat64(1, captured);
  view.setFloat64(9, performance.now());
  if (isOpen()) {
    socket.send(bytes);
  }
}

const mixer = new Mixer((planes, captured) => hasRoom() && sound?.encode(planes, captured));

function takeSound(name, data, captured) {
  const planes = [0, Math.min(1, data.numberOfChannels - 1)].map((planeIndex) => {
    const plane = new Float32Array(data.numberOfFrames);
    data.copyTo(plane, { planeIndex, format: "f32-planar" });
    return plane;
  });
  mixer.add(name, planes, data.sampleRate, captured);
  data.close();
}

/** Reads a track until it ends, or another takes its name. */
async function read({ name, frames, hint }) {
  readers.get(name)?.cancel().catch(() => {});
  mixer.remove(name);
  const reader = frames?.getReader();
  readers.set(name, reader);
  if (name === "picture") {
    pictures.changeSource(hint);
  }
  const clock = new TrackClock();
  while (reader) {
    const { value } = await reader.read().catch(() => ({}));
    if (!value || readers.get(name) !== reader) {
      value?.close();
      return;
    }
    const duration = name === "picture" ? 0 : value.duration / 1000;
    const captured = clock.captured(value.timestamp / 1000, duration, performance.now());
    if (name === "picture") {
      pictures.add(value, captured);
    } else {
      takeSound(name, value, captured);
    }
  }
}

function halt(type) {
  sharing = false;
  sound?.close();
  sound = null;
  tell({ type });
}

const FROM_PAGE = {
  track: read,
  start: () => {
    sharing = true;
    pictures.restart();
    tell({ type: "start", sound: soundCodec ?? codecs[0] });
  },
  pause: () => halt("pause"),
  stop: () => halt("stop"),
};

const FROM_MENDCAST = {
  async hello(message) {
    stream = message;
    codecs = await soundCodecs(stream.bitrate);
    pictures = new PictureEncoder(stream, {
      hasRoom,
      picture: (chunk) => send(PICTURE, chunk.timestamp / 1000, [chunk]),
      card: (chunks) => send(PAUSE_CARD, 0, chunks),
      size: (size) => [tell, postMessage].forEach((to) => to({ type: "size", ...size })),
      failed: (error) => postMessage({ type: "failed", why: `The browser's encoder has failed: ${error.message}` }),
    });
    postMessage((await canEncodePictures()) ? message : { type: "unable" });
  },
  /** The stream keeps the codec of the first browser that has fed it. */
  started({ sound: wanted }) {
    const offered = soundCodec ?? codecs[0];
    soundCodec = codecs.includes(wanted) ? wanted : null;
    postMessage({ type: "sound", codec: soundCodec });
    if (sharing && soundCodec && soundCodec !== offered) {
      FROM_PAGE.start();
    } else if (sharing && soundCodec) {
      sound ??= new SoundEncoder(soundCodec, stream.bitrate, {
        frame: (chunk, captured) => send(SOUND, captured, [chunk]),
        failed: (error) => postMessage({ type: "soundFailed", why: `The sound has stopped: ${error.message}` }),
      });
    }
  },
  orders: (orders) => pictures.follow(orders),
};

onmessage = ({ data }) => FROM_PAGE[data.type](data);

socket = new WebSocket(new URL("feed", location.href.replace(/^http/, "ws")));
socket.onmessage = ({ data }) => {
  const message = JSON.parse(data);
  (FROM_MENDCAST[message.type] ?? postMessage)(message);
};
socket.onclose = () => postMessage({ type: "closed" });

setInterval(() => sharing && postMessage({ type: "level", level: Math.sqrt(mixer.takePeak()) }), LEVEL_MS);
