// Follows channels.json, and shows the channel that the address names, or several side by side.
// Whatever comes from the server is set as text, never as markup.
import { Feed, ROOT, addressOf, playlistOf } from "./feed.js";
import { Screen, listenForKeys } from "./screen.js";

/** As many as all.streams has. */
const MAX_SIDE_BY_SIDE = 4;
const POLL_MILLIS = 1000;
const EAGER_POLL_MILLIS = 50;
const EAGER_POLLS = 60;
const PATIENCE_MILLIS = 4000;

const byId = (id) => document.getElementById(id);
const isSideBySide = () => new URLSearchParams(location.search).has("all");
const feed = new Feed();
const screens = new Map();
let channels = [];
let listed = "";
let polls = 0;

/** The timer of the next poll, or null while one is under way. */
let nextPoll = null;

/** The channel that the root has shown, so that its removal is told, and no other takes its place unasked. */
let rootPath = null;

/** Returns the channels to show. One that the receiver does not have is marked as removed. */
function chosen() {
  if (isSideBySide() && channels.length > 0) return channels.slice(0, MAX_SIDE_BY_SIDE);
  const named = location.pathname.replace(/\/?$/, "/").slice(ROOT.pathname.length - 1);
  // Until a stream has come, the root follows the first channel, which may be the last to open.
  const isBlank = ({ path, video, audio }) => path === rootPath && !video && !audio;
  if (rootPath === null || channels.some(isBlank)) rootPath = channels[0]?.path ?? null;
  const path = named === "/" ? (rootPath ?? "/") : named;
  const found = channels.find((each) => each.path === path) ?? channels.find((each) => each.other_paths.includes(path));
  return [found ?? { name: path.slice(1, -1), path, isRemoved: true }];
}

/** A change of channel stays on the page, since a browser would start a new one without sound. */
function link(text, href, current) {
  const node = Object.assign(document.createElement("a"), { textContent: text, href, dir: "auto" });
  if (current) node.setAttribute("aria-current", "page");
  node.onclick = (event) => {
    if (event.ctrlKey || event.metaKey || event.shiftKey || event.altKey) return;
    event.preventDefault();
    if (!current) history.pushState(null, "", href);
    show();
  };
  return node;
}

function listChannels(shown) {
  const nav = byId("channels");
  const hadFocus = nav.contains(document.activeElement);
  const all = isSideBySide();
  const byNumber = [...channels].sort((a, b) => (a.number ?? Infinity) - (b.number ?? Infinity) || 0);
  const links = byNumber.map((each) => link(each.name, addressOf(each.path), !all && each === shown[0]));
  nav.replaceChildren(...links, link("Side by side", addressOf("/?all"), all));
  nav.hidden = channels.length < (shown[0].isRemoved ? 1 : 2);
  if (hadFocus) nav.querySelector("[aria-current]")?.focus();
  keepChosenInView();

  Object.assign(byId("playlist"), playlistOf(shown[0]), { hidden: all || channels.length === 0 });
  Object.assign(byId("playlists"), playlistOf(null), { hidden: channels.length === 1 && !all });
  Object.assign(byId("hls"), { textContent: addressOf(`${shown[0].path}live.m3u8`) }).parentNode.hidden = all || channels.length === 0;
  if (!shown[0].isRemoved) document.title = all ? "Mendcast" : `${shown[0].name} - Mendcast`;
}

function keepChosenInView() {
  const nav = byId("channels");
  const current = nav.querySelector("[aria-current]");
  if (current) nav.scrollLeft = current.offsetLeft - (nav.clientWidth - current.offsetWidth) / 2;
}

function placeScreens(shown) {
  const hadSound = [...screens.values()].some((screen) => !screen.muted);
  for (const [path, screen] of screens) {
    if (!shown.some((channel) => channel.path === path)) {
      screen.close();
      screen.element.remove();
      screens.delete(path);
    }
  }
  // A screen that is moved in the document leaves full screen, so those that stay are left in place.
  shown.forEach((channel, place) => {
    if (screens.has(channel.path)) return;
    screens.set(channel.path, new Screen(byId("screen"), channel, feed));
    byId("screens").insertBefore(screens.get(channel.path).element, byId("screens").children[place] ?? null);
  });
  byId("screens").classList.toggle("several", shown.length > 1);
  if (hadSound && [...screens.values()].every((screen) => screen.muted)) screens.get(shown[0].path).toggleSound();
}

function show() {
  const shown = chosen();
  const names = JSON.stringify([location.href, channels.map(({ name, path, number }) => [name, path, number])]);
  if (names !== listed) {
    listChannels(shown);
    placeScreens(shown);
    if (shown.some(({ sender }) => sender === "not-joined")) pollEagerly();
  }
  listed = names;
  for (const channel of shown) {
    if (channel.isRemoved) screens.get(channel.path).showAbsence(channel.path === "/" ? "empty" : "removed");
    else screens.get(channel.path).show(channel);
  }
  const comparison = shown.find((channel) => channel.comparison)?.comparison ?? "";
  if (comparison !== byId("comparison").textContent) byId("comparison").textContent = comparison;
}

/** A request that is neither answered nor refused may be waiting for one of the browser's connections. */
function showFailure(timedOut) {
  if (timedOut && document.hidden && [...screens.values()].every((screen) => screen.muted)) feed.stop();
  if (!timedOut) rootPath = null; // The next receiver here may have other channels.
  if (!feed.isFlowing) screens.forEach((screen) => screen.showAbsence(timedOut ? "crowded" : "offline"));
}

/** The tracks of a channel that the receiver is only now joining are known in a moment. */
function pollEagerly() {
  polls = 0;
  if (nextPoll === null) return;
  clearTimeout(nextPoll);
  nextPoll = setTimeout(poll, EAGER_POLL_MILLIS);
}

async function poll() {
  nextPoll = null;
  const abort = new AbortController();
  const timer = setTimeout(() => abort.abort(), PATIENCE_MILLIS);
  const answer = await fetch(addressOf("/channels.json"), { signal: abort.signal })
    .then((response) => response.json())
    .catch(() => null);
  clearTimeout(timer);
  const answered = Array.isArray(answer?.channels);
  if (answered) channels = answer.channels;
  // A player learns its tracks from this list, so the first picture waits for it.
  const eager = ++polls < EAGER_POLLS && !(answered && chosen().every(({ video, audio }) => video || audio));
  nextPoll = setTimeout(poll, eager ? EAGER_POLL_MILLIS : POLL_MILLIS);
  if (answered) show();
  else showFailure(abort.signal.aborted);
}

listenForKeys(() => [...screens.values()]);
document.addEventListener("visibilitychange", () => document.hidden || feed.resume());
addEventListener("popstate", () => listed !== "" && show());
addEventListener("resize", keepChosenInView);

poll();
