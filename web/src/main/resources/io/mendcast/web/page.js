// Follows channels.json, and shows the channel that the address names, or several side by side.
// Whatever comes from the server is set as text, never as markup.
import { Screen } from "./screen.js";

// A browser opens six connections to a server at most, and each picture keeps one.
const MAX_SIDE_BY_SIDE = 4;
const POLL_MILLIS = 1000;
const EAGER_POLL_MILLIS = 50;
const EAGER_POLLS = 60;
const PATIENCE_MILLIS = 4000;

const byId = (id) => document.getElementById(id);
const sideBySide = new URLSearchParams(location.search).has("all");
const screens = new Map();
let listed = "";
let polls = 0;

function chosen(channels) {
  if (sideBySide) return channels.slice(0, MAX_SIDE_BY_SIDE);
  const path = location.pathname.replace(/\/?$/, "/");
  return path === "/" ? channels.slice(0, 1) : channels.filter((channel) => channel.path === path);
}

function link(text, href, current) {
  const node = Object.assign(document.createElement("a"), { textContent: text, href, dir: "auto" });
  if (current) node.setAttribute("aria-current", "page");
  return node;
}

function list(channels, shown) {
  const links = channels.map((each) => link(each.name, each.path, !sideBySide && each === shown[0]));
  byId("channels").replaceChildren(...links, link("Side by side", "/?all", sideBySide));
  byId("channels").hidden = channels.length < 2;
  byId("hls").href = `${shown[0].path}live.m3u8`;
  byId("stream").href = `${shown[0].path}live.ts`;
  document.title = sideBySide ? "Mendcast" : `${shown[0].name} - Mendcast`;

  for (const [path, screen] of screens) {
    if (!shown.some((channel) => channel.path === path)) {
      screen.close();
      screens.delete(path);
    }
  }
  for (const { path } of shown) {
    if (!screens.has(path)) screens.set(path, new Screen(byId("screen"), path));
  }
  byId("screens").replaceChildren(...shown.map(({ path }) => screens.get(path).element));
  byId("screens").classList.toggle("several", shown.length > 1);
}

async function fetchChannels() {
  const abort = new AbortController();
  const timer = setTimeout(() => abort.abort(), PATIENCE_MILLIS);
  try {
    return (await (await fetch("/channels.json", { signal: abort.signal })).json()).channels;
  } catch {
    return [];
  } finally {
    clearTimeout(timer);
  }
}

async function poll() {
  const channels = await fetchChannels();
  const shown = chosen(channels);
  // A player learns its tracks from this list, so the first picture waits for it.
  const eager = ++polls < EAGER_POLLS && !shown.every((channel) => channel.video || channel.audio);
  setTimeout(poll, eager ? EAGER_POLL_MILLIS : POLL_MILLIS);

  if (shown.length === 0) {
    screens.forEach((screen) => screen.showOffline());
    return;
  }
  const names = JSON.stringify(channels.map(({ name, path }) => [name, path]));
  if (names !== listed) list(channels, shown);
  listed = names;
  shown.forEach((channel) => screens.get(channel.path).show(channel));
}

document.addEventListener("keydown", (event) => {
  const pressesControl = event.key === " " && event.target.closest("button");
  if (event.ctrlKey || event.metaKey || event.altKey || event.repeat || pressesControl) return;
  const [first] = screens.values();
  const pause = () => screens.forEach((screen) => screen.togglePause());
  const keys = { " ": pause, k: pause, m: () => first?.toggleSound(), f: () => first?.toggleFullScreen() };
  const action = keys[event.key.toLowerCase()];
  if (action) {
    event.preventDefault();
    action();
  }
});

poll();
