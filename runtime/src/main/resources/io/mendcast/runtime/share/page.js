// The controls. They open the sources, and hand their frames to worker.js, which a hidden tab does not slow.
import { explain, listCameras, openCamera, openDisplay, openMicrophone, stop } from "./sources.js";
import { connectTab } from "./tab.js";
import { showViewers } from "./viewers.js";

const OTHER_BROWSER = "Open this address in Chrome, Edge or Chromium.";

const byId = (id) => document.getElementById(id);
const state = {
  /** What Mendcast has said of the stream, while it is connected. */
  stream: null,
  /** What Mendcast waits for, while it has no stream yet. */
  awaited: "",
  ended: false,
  /** The MediaStream of the picture, with any sound of its own. */
  source: null,
  microphone: null,
  paused: false,
  choosing: false,
  size: null,
  soundCodec: null,
  bitsPerSecond: 0,
};
let worker = null;

function say(text) {
  byId("message").textContent = text;
  byId("message").hidden = !text;
}

function describeSound() {
  const own = byId("own-sound").checked && state.source.getAudioTracks().length > 0;
  const parts = [own && "its sound", state.microphone && "the microphone"].filter(Boolean);
  return parts.length > 0 && state.soundCodec ? `with ${parts.join(" and ")}` : "without sound";
}

function show() {
  const { stream, source, paused, size } = state;
  const idle = stream ? "Not sharing" : state.ended ? "Off" : "Connecting";
  const word = source ? (paused ? "Paused" : "Live") : idle;
  byId("state").textContent = word;
  byId("state").className = source ? (paused ? "warning" : "good") : "";
  document.title = [word, stream?.name, "Mendcast"].filter(Boolean).join(" · ");
  byId("choices").disabled = !stream;
  byId("own-sound").disabled = byId("source").value !== "display";
  byId("share").disabled = !stream || state.choosing;
  byId("share").textContent = source ? "Switch source" : "Share";
  byId("share").className = source ? "" : "main";
  byId("pause").textContent = paused ? "Resume" : "Pause";
  byId("pause").className = paused ? "main" : "";
  byId("pause").hidden = byId("stop").hidden = !source;
  byId("level").hidden = !source || paused;
  byId("cover").hidden = Boolean(source) && !paused;
  byId("cover").textContent = source
    ? "Paused. Viewers see a card that says so, and hear nothing."
    : stream ? "Press Share, and choose what viewers will see." : state.awaited;
  const rate = `${(state.bitsPerSecond / 1e6).toFixed(1)} Mbit/s`;
  byId("details").textContent = source && size ? `${size.width}×${size.height}, ${describeSound()}, at ${rate}` : "";
}

/** Hands a track's frames to the worker, in place of the last ones of that name. */
function handOver(name, track, more = {}) {
  const frames = track && new MediaStreamTrackProcessor({ track, maxBufferSize: name === "picture" ? 1 : 100 }).readable;
  worker.postMessage({ type: "track", name, frames, ...more }, frames ? [frames] : []);
}

function setPaused(paused) {
  state.paused = paused;
  worker.postMessage({ type: paused ? "pause" : "start" });
  show();
}

function useOwnSound() {
  const { checked, disabled } = byId("own-sound");
  const tracks = state.source?.getAudioTracks();
  tracks?.forEach((track) => (track.enabled = checked));
  if (checked && !disabled && tracks?.length === 0) {
    say("This source came without its sound. To send that, choose Switch source and turn on audio in the browser's" +
      " dialog. Where it offers none, as often on Linux, share a tab or tick Microphone.");
  }
  show();
}

/** Opens or closes the microphone, which is open only while something is shared. */
async function useMicrophone() {
  const wanted = () => state.source && byId("microphone").checked;
  if (!wanted()) {
    stop(state.microphone);
    state.microphone = null;
    handOver("microphone", null);
  } else if (!state.microphone) {
    try {
      const opened = await openMicrophone();
      if (wanted() && !state.microphone) {
        state.microphone = opened;
        const [track] = opened.getAudioTracks();
        track.onended = () => loseMicrophone("The microphone has stopped. Plug it in, and tick Microphone again.");
        handOver("microphone", track);
      } else {
        stop(opened);
      }
    } catch (error) {
      loseMicrophone(explain(error, "microphone"));
    }
  }
  show();
}

function loseMicrophone(why) {
  byId("microphone").checked = false;
  say(why);
  useMicrophone();
}

/** Sound that does not start takes the picture with it, so it asks again without. */
async function chooseDisplay(frameRate) {
  const withSound = byId("own-sound").checked;
  try {
    return await openDisplay(frameRate, withSound);
  } catch (error) {
    if (!withSound || error.name !== "NotReadableError" || !navigator.userActivation.isActive) {
      throw error;
    }
    const source = await openDisplay(frameRate, false);
    byId("own-sound").checked = false;
    say("The system did not hand over the sound, so the picture is shared without it.");
    return source;
  }
}

/** The old source goes on while the next is chosen, and stays if none is. */
async function share() {
  const choice = byId("source").value;
  const isCamera = choice !== "display";
  state.choosing = true;
  say("");
  show();
  try {
    const { frameRate } = state.stream;
    const source = await (isCamera ? openCamera(choice, frameRate) : chooseDisplay(frameRate));
    if (state.stream) {
      takeSource(source, isCamera);
    } else {
      stop(source);
    }
  } catch (error) {
    say(explain(error, isCamera ? "camera" : "screen"));
  }
  state.choosing = false;
  show();
}

function takeSource(source, isCamera) {
  const old = state.source;
  state.source = source;
  const [picture] = source.getVideoTracks();
  const [sound] = source.getAudioTracks();
  picture.onended = () => {
    if (state.source === source) {
      // Where Wayland's portal fails, the source opens and ends at once.
      stopSharing(state.size
        ? `${isCamera ? "The camera" : "Sharing"} has stopped. Viewers see that the stream is paused.`
        : explain({ name: "NotReadableError" }, isCamera ? "camera" : "screen"));
    }
  };
  useOwnSound();
  handOver("picture", picture, { hint: isCamera ? "motion" : "text" });
  handOver("own sound", sound);
  stop(old);
  byId("preview").srcObject = source;
  if (!old) {
    setPaused(false);
  }
  useMicrophone();
  showCameras();
}

function stopSharing(why) {
  if (state.source) {
    worker.postMessage({ type: "stop" });
    handOver("picture", null);
    handOver("own sound", null);
    stop(state.source);
    Object.assign(state, { source: null, size: null, paused: false });
    byId("preview").srcObject = null;
    useMicrophone();
  }
  say(why);
  show();
}

/** A browser names its cameras only once one of them has been allowed. */
async function showCameras() {
  const cameras = await listCameras();
  const select = byId("source");
  if (cameras.length > 1) {
    const inUse = state.source?.getVideoTracks()[0].getSettings().deviceId;
    const chosen = select.value === "camera" ? inUse : select.value;
    select.replaceChildren(select.options[0], ...cameras.map(({ label, deviceId }) => new Option(label, deviceId)));
    select.selectedIndex = Math.max(0, [...select.options].findIndex(({ value }) => value === chosen));
    show();
  }
}

function end(why) {
  if (!state.ended) {
    Object.assign(state, { stream: null, awaited: "", ended: true });
    showViewers(null);
    stopSharing(why);
  }
}

const HANDLERS = {
  hello(stream) {
    state.stream = stream;
    byId("name").textContent = byId("choice").textContent = stream.name;
  },
  size: (size) => (state.size = size),
  sound({ codec }) {
    state.soundCodec = codec;
    if (!codec) {
      say("This browser cannot encode the stream's sound, so it sends only the picture.");
    }
  },
  status(status) {
    state.bitsPerSecond = status.bitsPerSecond ?? 0;
    state.awaited = status.verdict;
    showViewers(status);
  },
  replaced: () => state.source && stopSharing("Another tab is sharing now. Press Share to take over again."),
  failed: ({ why }) => stopSharing(why),
  soundFailed: ({ why }) => say(why),
  unable: () => end(`This browser cannot encode H.264. ${OTHER_BROWSER}`),
  refused: ({ why }) => end(`Mendcast has closed the connection: ${why}.`),
  closed: () => end("The connection to Mendcast has broken. Load the page again."),
};

function connect() {
  worker = new Worker("worker.js", { type: "module" });
  worker.onerror = () => end("The page has failed. Load it again.");
  worker.onmessage = ({ data }) => {
    if (data.type === "level") {
      byId("level").value = data.level;
    } else {
      HANDLERS[data.type](data);
      show();
    }
  };
  byId("share").onclick = share;
  byId("pause").onclick = () => setPaused(!state.paused);
  byId("stop").onclick = () => stopSharing("");
  byId("own-sound").onchange = useOwnSound;
  byId("microphone").onchange = useMicrophone;
  byId("source").onchange = ({ target }) => {
    // A camera has no sound of its own. While live, the microphone opens only at the user's word.
    byId("microphone").checked ||= target.value !== "display" && !state.source;
    show();
  };
  navigator.mediaDevices.ondevicechange = showCameras;
  showCameras();
}

connectTab({ name: "Share" });

// Firefox and Safari lack the first of these, and Firefox's encoder holds over a second of frames.
if (window.MediaStreamTrackProcessor && window.VideoEncoder && navigator.mediaDevices?.getDisplayMedia) {
  connect();
  show();
} else {
  document.querySelector("main").hidden = true;
  end(`This browser cannot capture and encode a live stream. ${OTHER_BROWSER}`);
}
