// What every private page has: its connection to Mendcast, the button that ends Mendcast, and what a terminal would
// show. OpenTabs.java is the other end. Whatever comes from there is set as text, never as markup.

const RETRY_MILLIS = 1000;

export const make = (tag, properties, ...children) => {
  const node = Object.assign(document.createElement(tag), properties);
  node.append(...children);
  return node;
};

/** Mendcast's messages are made to follow its name in a terminal. A file's name keeps its case. */
export const sentence = (words) => `${words.replace(/^[a-z](?=[a-z]* )/, (first) => first.toUpperCase())}.`;

/** Browsers make a WebSocket that has failed wait for up to a minute, and a request not at all. */
async function reloadOnceBack() {
  const response = await fetch(".", { method: "HEAD" }).catch(() => null);
  if (response?.ok) location.reload();
  else setTimeout(reloadOnceBack, RETRY_MILLIS);
}

/**
 * Connects the tab, and returns the function that sends a message.
 *
 * @param name the menu entry that starts this page
 * @param handlers functions by the type of a message, and "open" and "end" for the connection
 */
export function connectTab({ name, handlers = {} }) {
  const socket = new WebSocket(new URL("tab", location.href.replace(/^http/, "ws")));
  const send = (message) => socket.readyState === WebSocket.OPEN && socket.send(JSON.stringify(message));
  const quit = document.getElementById("quit");
  const lines = make("ul");
  const log = make("details", { id: "log", hidden: true }, make("summary", {}, "Log"), lines);
  const ending = make("div", { id: "ending", role: "alert" });
  document.body.append(ending, log);
  let hasQuit = false;

  function end(title, ...words) {
    if (document.body.classList.contains("ended")) return;
    document.body.classList.add("ended");
    ending.append(make("h2", {}, title), ...words.map((each) => make("p", {}, each)));
    handlers.end?.(hasQuit);
  }

  const own = {
    log(message) {
      lines.replaceChildren(...message.lines.map((line) => make("li", {}, line)));
      log.hidden = message.lines.length === 0;
    },
    failed: ({ why }) => end(`${name} cannot go on`, sentence(why), "Once that is mended, start it again."),
    crowded({ why }) {
      socket.onclose = null;
      end("Too many tabs", why);
    },
  };
  socket.onopen = () => {
    quit.hidden = false;
    handlers.open?.();
  };
  socket.onmessage = ({ data }) => {
    const message = JSON.parse(data);
    (own[message.type] ?? handlers[message.type])?.(message);
  };
  socket.onclose = () => {
    end(`${name} has ended`, hasQuit ? "You can close this tab." : "Start it again to go on.");
    setTimeout(reloadOnceBack, RETRY_MILLIS);
  };
  quit.onclick = () => {
    hasQuit = true;
    send({ type: "quit" });
  };
  return send;
}
