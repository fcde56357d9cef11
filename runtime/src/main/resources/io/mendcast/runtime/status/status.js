// Draws status.json once a second. Whatever comes from it is set as text, never as markup.
import { redraw } from "./redraw.js";

const ROW = 18;
const GAP = 10;
const MIN_CELL = 3;
const MAX_CELL = 14;
const MIN_PACKETS = 64;
const LABEL_CHARS = 28;
const EVENT_ROWS = 8;
const CAUSES = { start: "start", interval: "regular", joiner: "new viewer" };
const NOT_TOTALS = /^mean_|^(receivers|proxies|children|http_clients)$/;
const TROUBLE = /lost|left_out|dropped|skipped|rejected|refused|ignored|fail|fault|gaps|gone|early|limit|loops|second_|old_|unconcealed/;

const byId = (id) => document.getElementById(id);
let status = null;
let paused = false;
let firstShown = null;

function fill(node, attributes, children) {
  Object.entries(attributes).forEach(([name, value]) => node.setAttribute(name, value));
  node.append(...children);
  return node;
}
const html = (tag, attributes, ...children) => fill(document.createElement(tag), attributes, children);
const svg = (tag, attributes, ...children) =>
  fill(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);

const count = (number) => number.toLocaleString("en");
const percent = (share) =>
  share == null ? "–" : `${(100 * share).toFixed(share === 0 ? 0 : share < 0.01 ? 2 : 1)}%`;
const rate = (bits) => (bits < 1e6 ? `${Math.round(bits / 1e3)} kbit/s` : `${(bits / 1e6).toFixed(1)} Mbit/s`);

const time = (seconds) =>
  seconds < 120 ? `${seconds} s` : seconds < 7200 ? `${Math.floor(seconds / 60)} min` : `${Math.floor(seconds / 3600)} h`;
const isProblem = ({ level }) => level === "warning" || level === "failed";
const show = (id, ...children) => redraw(byId(id), html("div", {}, ...children));

const place = (peer) => (peer.proxied ? `via ${peer.address ?? "a proxy"}` : peer.address ?? "");
const peerName = (peer) => peer.name ?? (peer.proxied || !peer.address ? peer.id.slice(0, 6) : peer.address);

/** Names a receiver, with its address unless that is its only name. */
const peerCell = (peer) =>
  html("span", {}, peerName(peer), " ", html("span", { class: "soft" }, peerName(peer) === place(peer) ? "" : place(peer)));

function encoderFigures(encoder, totals) {
  const keys = `and ${count(totals.key_frames)} key frame${totals.key_frames === 1 ? "" : "s"}`;
  return [
    ["Encoder aims at", rate(encoder.target_bits_per_second), `of ${rate(encoder.max_bits_per_second)} allowed`],
    ["Recoveries", count(totals.recoveries), keys],
  ];
}

function figures({ role, recent, totals, encoder }) {
  const losses = [
    ["Loss before repair", percent(recent.loss_before_repair), "of packets"],
    ["Loss after repair", percent(recent.loss_after_repair), "of packets"],
  ];
  const stream = ["Stream", rate(recent.bits_per_second ?? 0)];
  if (role === "proxy") {
    return [
      ["Receivers", count(totals.receivers ?? 0), "at any depth"],
      ["Children", count(totals.children ?? 0), "report here directly"],
    ];
  }
  if (role === "receive") {
    const concealed = totals.frames_concealed + totals.frames_replaced;
    const left = `frames; ${count(totals.frames_unconcealed ?? 0)} left to the player`;
    return [
      ...losses,
      ...(Number.isNaN(concealed) ? [] : [["Concealed", count(concealed), left]]),
      [...stream, `to ${count(totals.http_clients ?? 0)} HTTP clients`],
    ];
  }
  // Rounded down, so that 100% means all.
  const intact = recent.frames_intact == null ? null : Math.floor(1000 * recent.frames_intact) / 1000;
  const saved = totals.input_bytes_saved;
  const unicast = ["Unicast used", percent(recent.unicast_overhead), `of ${percent(recent.unicast_budget)} allowed`];
  return [
    ["Frames intact", percent(intact), intact == null ? "not known from reports" : "estimated from reports"],
    ...losses,
    ["Budget used", percent(recent.repair_overhead), `of ${percent(recent.repair_budget)} allowed`],
    ...(recent.unicast_budget > 0 ? [unicast] : []),
    [...stream, `to ${count(recent.receivers ?? 0)} receiver${recent.receivers === 1 ? "" : "s"}`],
    ...(encoder ? encoderFigures(encoder, totals) : []),
    ...(saved ? [["Saved", percent(saved / (saved + totals.source_bytes)), "of the bytes, by compact"]] : []),
  ];
}

/** Returns one shape for all the runs of a character in a string of marks. */
function marks(text, character, name, left, cell, top, height) {
  const runs = [...text.matchAll(new RegExp(`[${character}]+`, "g"))].map((run) => {
    const width = Math.max(1, run[0].length * cell);
    return `M${left + run.index * cell} ${top}h${width}v${height}h${-width}z`;
  });
  return svg("path", { class: name, d: runs.join("") });
}

function drawWindow(shown, left, cell) {
  const draw = (text, character, name, top, height) => marks(text, character, name, left, cell, top, height);
  const caption = `${shown.packets.length} packets + ${shown.parity} parity${shown.open ? " so far" : ""}`;
  const fits = shown.packets.length * cell > 7 * caption.length;
  return svg(
    "g", {},
    svg("title", {}, `Window ${shown.number}: ${caption}`),
    svg("text", { x: left, y: 12 }, fits ? caption : `+${shown.parity}`),
    draw(shown.packets, "-", "lane", ROW, ROW - 2),
    ...[..."IPBA"].map((type) => draw(shown.packets, type, type, ROW, ROW - 2)),
    draw(shown.subset, "#", "subset", 2 * ROW + 3, ROW - 8),
    ...shown.losses.flatMap((losses, row) => {
      const top = (3 + row) * ROW;
      return [
        draw(shown.subset, "-", "lane", top, ROW - 2),
        draw(shown.subset, "#", "wash", top, ROW - 2),
        draw(losses, "o", "mended", top + 4, ROW - 10),
        draw(losses, "x", "lost", top, ROW - 2),
      ];
    }));
}

/** Draws as many of the newest windows as fit. */
function grid(channel, room) {
  const names = channel.worst_receivers.map((peer) => peerName(peer).slice(0, LABEL_CHARS));
  const margin = 14 + 7 * Math.max(8, ...names.map((name) => name.length));
  const width = Math.max(room, margin + 300);
  const windows = [...channel.windows];
  const packets = (some) => some.reduce((sum, each) => sum + each.packets.length, 0);
  const cell = () => (width - margin - GAP * (windows.length - 1)) / packets(windows);
  while (cell() < MIN_CELL && packets(windows.slice(1)) >= MIN_PACKETS) {
    windows.shift();
  }
  const size = Math.min(MAX_CELL, cell());
  const label = (text, row, name) => svg("text", { x: 0, y: row * ROW + 12, class: name }, text);
  const picture = svg(
    "svg",
    { width, height: (3 + names.length) * ROW, role: "img", "aria-label": "Losses by receiver and packet" },
    label("Frames", 1, ""),
    label("Subset", 2, ""),
    ...names.map((name, row) => label(name, 3 + row, "peer")));
  let left = margin;
  for (const each of windows) {
    picture.append(drawWindow(each, left, size));
    left += each.packets.length * size + GAP;
  }
  return picture;
}

/** A table that has no rows keeps its place, so that the others keep theirs. Each row starts with its key. */
function table(title, heads, rows, rowClass = () => "") {
  const line = ([key, ...cells]) =>
    html("tr", { "data-key": key, class: rowClass(key) }, ...cells.map((cell) => html("td", {}, cell)));
  const head = html("thead", {}, html("tr", {}, ...heads.map((text) => html("th", {}, text))));
  return html("section", rows.length === 0 ? { hidden: "" } : {},
    html("h2", {}, title), html("table", {}, head, html("tbody", {}, ...rows.map(line))));
}

/** Lists the encoder's latest recoveries and key frames, newest first. */
function recoveries({ seconds, events }) {
  const viewers = (event) => count(Math.max(1, Math.round(event.receivers)));
  return table("Recoveries and key frames", ["Age", "Why", "Reference", "kB"],
    events.slice(-EVENT_ROWS).reverse().map((event) => [
      event.frame,
      `${count(Math.round(seconds - event.seconds))} s`,
      event.cause === "damage" ? `${viewers(event)} had damage` : CAUSES[event.cause] ?? event.cause,
      event.frames_back === 0 ? "key frame" : `${event.frames_back} back`,
      (event.bytes / 1e3).toFixed(1),
    ]));
}

/** Lists the paths of a stream that has several. */
function pathTable({ role, paths = [] }) {
  const own = (path) => role === "send"
    ? [count(path.receivers)]
    : [path.sender ?? "–", path.state === "working" ? `${Math.round(1e3 * path.lag_seconds)} ms` : "–", path.carries_reports ? "yes" : ""];
  return table("Paths", ["Interface", "State", "Loss", ...(role === "send" ? ["Receivers"] : ["From", "Lag", "Reports"])],
    paths.map((path) => [path.name, path.name, path.state, percent(path.loss), ...own(path)]),
    (name) => (paths.some((path) => path.name === name && path.state === "dead") ? "trouble" : ""));
}

function tables(channel) {
  const heads = ["Loss before repair", "after"];
  const losses = (peer) => [percent(peer.loss_before_repair), percent(peer.loss_after_repair)];
  const rows = (peers, cells) => (peers ?? []).map((peer) => [peer.id, peerCell(peer), ...cells(peer)]);
  return [
    pathTable(channel),
    table("Gone without a goodbye", ["Name", "Not heard for"],
      rows(channel.gone_receivers, (peer) => [time(peer.silent_seconds)]), () => "trouble"),
    table("Receivers, worst first", ["Name", ...heads], rows(channel.worst_receivers, losses)),
    table("Proxies, worst first", ["Address", "Receivers", ...heads],
      rows(channel.worst_proxies, (peer) => [count(peer.receivers), ...losses(peer)])),
    recoveries(channel.encoder ?? { events: [] }),
    table("Warnings in the log", ["Time", "Text"],
      channel.log.map((line) => [line.time + line.text, new Date(line.time).toLocaleString("sv"), line.text]), () => "log"),
  ];
}

function totals(counts) {
  const rows = Object.entries(counts)
    .filter(([name, value]) => Number.isInteger(value) && !NOT_TOTALS.test(name))
    .map(([name, value]) => [name, name.replaceAll("_", " "), count(value)]);
  return table("Totals", ["Since the start", "Count"], rows,
    (name) => (counts[name] === 0 ? "zero" : TROUBLE.test(name) ? "trouble" : ""));
}

/** Channels come and go, so a link goes by name. The slash tells a name from a position, as in #3. */
const anchor = ({ name }) => `#/${encodeURIComponent(name)}`;

/** With several channels, the top line sums them up, and each link says what is wrong with its own. */
function showChannels(chosen) {
  const several = status.channels.length > 1;
  show("summary", ...(several ? [html("p", { class: `verdict ${status.summary.level}` }, status.summary.text)] : []));
  byId("channels").hidden = !several;
  show("channels", ...status.channels.map((channel) => {
    const { verdict } = channel;
    const note = isProblem(verdict) ? [html("b", {}, `: ${verdict.findings[0].label}`)] : [];
    return html("a", { href: anchor(channel), class: verdict.level, "aria-current": channel === chosen }, channel.name, ...note);
  }));
}

function setText(node, text) {
  if (node.textContent !== text) {
    node.textContent = text;
  }
}

/** Returns the channel that the address names. Without one, it starts at the first that has a problem. */
function chosenChannel() {
  const { channels } = status;
  const at = (hash) => channels.find((channel) => anchor(channel) === hash);
  firstShown ??= anchor(channels.find(({ verdict }) => isProblem(verdict)) ?? channels[0]);
  return at(location.hash) ?? channels[Number(location.hash.slice(1)) - 1] ?? at(firstShown) ?? channels[0];
}

function showStatus() {
  if (!status) {
    return;
  }
  const channel = chosenChannel();
  showChannels(channel);
  const about = channel.group
    ? `sending to ${channel.group} · scheme ${channel.scheme} · latency ${channel.latency_seconds} s`
    : { send: "sender", receive: "receiver", proxy: "proxy" }[channel.role];
  const { encoder } = channel;
  const picture = encoder && `${encoder.codec} ${encoder.width}×${encoder.height} at ${+encoder.frame_rate.toFixed(2)} fps`;
  // An encoder without presets gives its name as one.
  const name = encoder && (encoder.name.includes(encoder.preset) ? encoder.name : `${encoder.name}, ${encoder.preset}`);
  const lacks = encoder?.lacks.length ? ` · lacks ${encoder.lacks.join(", ")}` : "";
  setText(byId("about"), encoder ? `${about} · ${picture}, ${name} · recovery ${encoder.recovery}${lacks}` : about);
  const mark = isProblem(status.summary) ? "⚠" : "";
  document.title = [mark, "Mendcast", channel.role, channel.name].join(" ").trim();
  show("verdict", ...channel.verdict.findings.map(({ level, text }) => html("p", { class: `verdict ${level}` }, text)));
  show("figures", ...figures(channel).map(([title, value, note]) =>
    html("div", { class: "figure" }, title, html("b", {}, value), html("span", { class: "soft" }, note))));
  byId("windows").hidden = !channel.windows?.length;
  if (channel.windows?.length) {
    byId("grid").replaceChildren(grid(channel, byId("grid").clientWidth));
  }
  show("tables", html("div", {}, ...tables(channel)), totals(channel.totals));
}

async function update() {
  if (!paused) {
    try {
      status = await (await fetch("status.json", { signal: AbortSignal.timeout(10000) })).json();
      byId("offline").hidden = !status.stale;
    } catch {
      byId("offline").hidden = false;
    }
  }
  setTimeout(update, 1000);
  if (!paused) {
    showStatus();
  }
}

byId("pause").addEventListener("click", ({ target }) => {
  paused = !paused;
  target.setAttribute("aria-pressed", paused);
  target.textContent = paused ? "Resume" : "Pause";
});
addEventListener("hashchange", showStatus);
addEventListener("resize", showStatus);
update();
