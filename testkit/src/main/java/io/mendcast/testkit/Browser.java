package io.mendcast.testkit;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;

/**
 * One tab of Chromium, driven by the DevTools protocol. That goes over a pipe, so the browser may
 * be in another network namespace. It looks up no names.
 */
public final class Browser implements AutoCloseable {
  private static final ObjectMapper JSON = new ObjectMapper();

  private static final List<String> FLAGS =
      List.of(
          "--disable-gpu",
          "--disable-quic",
          "--no-first-run",
          "--disable-background-networking",
          "--disable-component-update",
          "--disable-sync",
          "--disable-features=MediaRouter",
          "--no-proxy-server",
          "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
          "--remote-debugging-pipe");

  private static final Duration PATIENCE = Duration.ofSeconds(60);
  private static final Duration LIFETIME = Duration.ofMinutes(10);

  private final Process process;
  private String session = "";
  private int calls;

  private Browser(Process process) {
    this.process = process;
  }

  /**
   * Starts a browser, which ends by itself after ten minutes.
   *
   * @param wrapper the words before the browser's command, such as those that enter a namespace
   */
  public static Browser start(List<String> wrapper, Path profile) throws IOException {
    return start(wrapper, profile, List.of("--headless", "--mute-audio"), LIFETIME);
  }

  /** The same with other flags and another lifetime. It has a window unless they say otherwise. */
  public static Browser start(
      List<String> wrapper, Path profile, List<String> flags, Duration lifetime)
      throws IOException {
    List<String> command = new ArrayList<>(wrapper);
    command.addAll(List.of("sh", "-c", "exec chromium \"$@\" 3<&0 4>&1 </dev/null >&2", "sh"));
    command.addAll(FLAGS);
    command.addAll(flags);
    if ("root".equals(System.getProperty("user.name"))) {
      command.add("--no-sandbox");
    }
    command.add("--user-data-dir=" + profile);
    ProcessBuilder builder =
        new ProcessBuilder(command).redirectError(ProcessBuilder.Redirect.DISCARD);
    builder.environment().put("TMPDIR", Files.createDirectories(profile).toString());
    Browser browser = new Browser(builder.start());
    CompletableFuture.delayedExecutor(lifetime.toSeconds(), TimeUnit.SECONDS)
        .execute(browser::close);

    JsonNode tab = browser.call("Target.createTarget", Map.of("url", "about:blank"));
    Map<String, ?> attach = Map.of("targetId", tab.path("targetId"), "flatten", true);
    browser.session = browser.call("Target.attachToTarget", attach).path("sessionId").asText();
    browser.call("Page.enable", Map.of());
    return browser;
  }

  public void open(String url) throws IOException {
    call("Page.navigate", Map.of("url", url));
  }

  /** Runs a script in each page that opens from now on, before the page's own. */
  public void runInEachPage(String script) throws IOException {
    call("Page.addScriptToEvaluateOnNewDocument", Map.of("source", script));
  }

  /** Returns the value of a JavaScript expression, or of the promise that it gives. */
  public JsonNode evaluate(String expression) throws IOException {
    JsonNode answer =
        call(
            "Runtime.evaluate",
            Map.of("expression", expression, "returnByValue", true, "awaitPromise", true));
    if (answer.has("exceptionDetails")) {
      throw new IOException(expression + " failed: " + answer.at("/result/description").asText());
    }
    return answer.at("/result/value");
  }

  /** Returns when a JavaScript expression is true, and fails if a minute passes first. */
  public void await(String condition) throws IOException, InterruptedException {
    long deadlineNanos = System.nanoTime() + PATIENCE.toNanos();
    while (!evaluate("Boolean(" + condition + ")").asBoolean()) {
      if (System.nanoTime() - deadlineNanos > 0) {
        throw new IOException(
            "never true: " + condition + "; the page says " + evaluate("document.body.innerText"));
      }
      Thread.sleep(50);
    }
  }

  /** Presses a key, named as in a keyboard event. */
  public void press(String key) throws IOException {
    call("Input.dispatchKeyEvent", Map.of("type", "keyDown", "key", key));
    call("Input.dispatchKeyEvent", Map.of("type", "keyUp", "key", key));
  }

  /** Clicks the middle of the element that a CSS selector finds, as a user would. */
  public void click(String selector) throws IOException, InterruptedException {
    String element = "document.querySelector(" + JSON.writeValueAsString(selector) + ")";
    // A page gets no input until it has been painted.
    await("performance.getEntriesByType('paint').length > 0");
    evaluate(element + ".scrollIntoView({block: 'center'})");
    evaluate("new Promise(done => requestAnimationFrame(() => requestAnimationFrame(done)))");
    JsonNode box = evaluate(element + ".getBoundingClientRect().toJSON()");
    double x = box.path("x").asDouble() + box.path("width").asDouble() / 2;
    double y = box.path("y").asDouble() + box.path("height").asDouble() / 2;
    for (String type : List.of("mouseMoved", "mousePressed", "mouseReleased")) {
      call(
          "Input.dispatchMouseEvent",
          Map.of("type", type, "x", x, "y", y, "button", "left", "clickCount", 1));
    }
  }

  /** Opens a page in another tab, which hides this one. It goes on driving this one. */
  public void openInFront(String url) throws IOException {
    call("Target.createTarget", Map.of("url", url));
  }

  /** Gives the page a screen of this many CSS pixels. */
  public void resize(int width, int height) throws IOException {
    call(
        "Emulation.setDeviceMetricsOverride",
        Map.of("width", width, "height", height, "deviceScaleFactor", 1, "mobile", false));
  }

  @Override
  public void close() {
    process.descendants().forEach(ProcessHandle::destroyForcibly);
    process.destroyForcibly().onExit().join();
  }

  private JsonNode call(String method, Map<String, ?> parameters) throws IOException {
    ObjectNode request = JSON.createObjectNode().put("id", ++calls).put("method", method);
    request.set("params", JSON.valueToTree(parameters));
    if (!session.isEmpty()) {
      request.put("sessionId", session);
    }
    OutputStream out = process.getOutputStream();
    out.write((request + "\0").getBytes(UTF_8));
    out.flush();

    JsonNode answer = nextMessage();
    while (answer.path("id").asInt() != calls) {
      answer = nextMessage();
    }
    if (answer.has("error")) {
      throw new IOException("Chromium refused " + method + ": " + answer.get("error"));
    }
    return answer.path("result");
  }

  private JsonNode nextMessage() throws IOException {
    InputStream in = process.getInputStream();
    ByteArrayOutputStream message = new ByteArrayOutputStream();
    for (int next = in.read(); next != 0; next = in.read()) {
      if (next < 0) {
        throw new IOException("Chromium has ended; check that it is installed and runs");
      }
      message.write(next);
    }
    return JSON.readTree(message.toByteArray());
  }
}
