// Shows the list of streams, or the stream that the address names. WatchPage.java is the other end.
import { Playback } from "./playback.js";
import { listenForKeys } from "./screen.js";
import { StreamList, addressOfPick } from "./stream-list.js";
import { connectTab, sentence } from "./tab.js";

/** As much as Mendcast reads of a key file. */
const MAX_KEY_BYTES = 16384;

const ASK_FOR_KEY = "Ask whoever sends it for the key file, and choose that file here.";

/** What stands in place of the picture, by the state that Mendcast tells. */
const NOTICES = {
  absent: () => "Waiting for this stream. It plays by itself as soon as it is on the network.",
  starting: (why) => (why ? sentence(`waiting for the network: ${why}`) : "Starting…"),
  failed: (why) => `${sentence(`this stream cannot be played: ${why}`)} To try again, choose it once more.`,
  "needs-key": () => `This stream needs a key. ${ASK_FOR_KEY}`,
  "other-key": () => `That is the wrong key for this stream. ${ASK_FOR_KEY}`,
  "without-key": () => "This stream comes without a key, so anyone on the network can watch it or forge it.",
};

const byId = (id) => document.getElementById(id);
let pick = null;
let list = null;
let playback = null;

const isOfPick = ({ name, group }) => name === pick?.name && group === pick.group;

function say(id, text) {
  byId(id).textContent = text;
  byId(id).hidden = !text;
}

function stopPlayback() {
  playback?.close();
  playback = null;
}

function showState({ state, why, path }) {
  if (playback?.path !== path) stopPlayback();
  if (path) playback ??= new Playback(document.querySelector("main"), pick.name, path);
  byId("notice").hidden = Boolean(path);
  say("notice-title", pick.name);
  say("notice-words", NOTICES[state]?.(why));
  say("key-trouble", "");
  byId("choose-key").hidden = state !== "needs-key" && state !== "other-key";
  byId("drop-key").hidden = state !== "without-key";
}

function clear() {
  stopPlayback();
  list?.close();
  list = pick = null;
  byId("notice").hidden = true;
}

function followAddress() {
  const { name = "", group } = Object.fromEntries(new URLSearchParams(location.search));
  clear();
  byId("back").hidden = !name;
  document.title = name ? `${name} - Mendcast Watch` : "Mendcast Watch";
  if (name && group) {
    pick = { name, group };
    showState({ state: "starting" });
  } else {
    list = new StreamList(name, (stream) => go(addressOfPick(stream), "replaceState"));
  }
  send({ type: pick ? "pick" : "leave", ...pick });
}

function go(address, how) {
  history[how](null, "", address);
  followAddress();
}

async function sendKey(file) {
  const picked = pick;
  try {
    const bytes = new Uint8Array(await file.slice(0, MAX_KEY_BYTES).arrayBuffer());
    say("key-trouble", "");
    send({ type: "key", ...picked, file: file.name, content: btoa(String.fromCharCode(...bytes)) });
  } catch {
    say("key-trouble", `${file.name} cannot be read.`);
  }
}

const send = connectTab({
  name: "Watch",
  handlers: {
    open() {
      followAddress();
      addEventListener("popstate", () => document.body.classList.contains("ended") || followAddress());
    },
    state: (message) => isOfPick(message) && showState(message),
    "no-key": (message) => isOfPick(message) && say("key-trouble", `${message.why}. Choose another file.`),
    end(hasQuit) {
      clear();
      // After Quit, the next start must not play in a tab that was left open.
      if (hasQuit) history.replaceState(null, "", ".");
    },
  },
});

document.addEventListener("click", (event) => {
  const link = event.target.closest("#back, #streams a");
  if (!link || event.ctrlKey || event.metaKey || event.shiftKey || event.altKey) return;
  event.preventDefault();
  go(link.href, "pushState");
});
byId("choose-key").onclick = () => byId("key-file").click();
byId("key-file").onchange = async ({ target }) => {
  if (target.files.length > 0) await sendKey(target.files[0]);
  target.value = ""; // Or the same file could not be chosen again.
};
byId("drop-key").onclick = () => send({ type: "drop-key", ...pick });
listenForKeys(() => (playback ? [playback.screen] : []));
