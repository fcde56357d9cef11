// Shows who is watching. Whatever comes from the network is set as text, never as markup.

/** Shares of packets that stay lost: below the first nobody sees it, and from the second on it is hard to watch. */
const UNNOTICED = 0.0005;
const POOR = 0.01;

const byId = (id) => document.getElementById(id);
const percent = (share) => `${(100 * share).toFixed(share === 0 ? 0 : share < 0.01 ? 2 : 1)}%`;

function row({ id, name: given, host, proxied, loss, residualLoss }, all) {
  const alone = host && !proxied && all.filter((other) => other.host === host).length === 1;
  const place = alone ? host : `${proxied ? "behind " : ""}${host ?? "a proxy"} (${id.slice(0, 4)})`;
  const unique = all.filter((other) => other.name === given).length === 1;
  const name = !given ? place : unique ? given : `${given}, ${place}`;
  const [word, level] = residualLoss < UNNOTICED ? ["Good", "good"] : residualLoss < POOR ? ["Fair", "warning"] : ["Poor", "failed"];
  const line = document.createElement("tr");
  line.className = level;
  for (const text of [name, word, percent(loss), percent(residualLoss)]) {
    line.insertCell().textContent = text;
  }
  return line;
}

/** Takes Mendcast's status, or null when it has none. */
export function showViewers(status) {
  const viewers = status?.viewers ?? [];
  const count = Math.max(status?.receivers ?? 0, viewers.length);
  byId("count").textContent = count === 0 ? "No viewers" : count === 1 ? "1 viewer" : `${count} viewers`;
  byId("verdict").hidden = count === 0 && (status?.level ?? "waiting") === "waiting";
  byId("verdict").textContent = status?.verdict ?? "";
  byId("verdict").className = status?.level ?? "";
  // They come worst first. By name, the rows stay in place.
  const name = (viewer) => `${viewer.name ?? ""} ${viewer.host} ${viewer.id}`;
  const sorted = viewers.toSorted((a, b) => name(a).localeCompare(name(b), "en", { numeric: true }));
  byId("viewers").tBodies[0].replaceChildren(...sorted.map((viewer) => row(viewer, viewers)));
  byId("viewers").hidden = viewers.length === 0;
  byId("more").textContent = count > viewers.length ? `And ${count - viewers.length} more, who receive no worse.` : "";
}
