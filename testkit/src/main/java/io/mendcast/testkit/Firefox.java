package io.mendcast.testkit;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.IOException;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.WebSocket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.TimeUnit;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * One tab of headless Firefox, driven by WebDriver BiDi on loopback. It looks up no names. It plays
 * no sound without a device, so it gets a PulseAudio of its own with a null sink.
 */
public final class Firefox implements AutoCloseable {
  private static final String PROGRAM = "firefox-esr";

  private static final ObjectMapper JSON = new ObjectMapper();
  private static final Pattern LISTENING = Pattern.compile("BiDi listening on (ws://\\S+)");

  private static final String PREFERENCES =
      """
      user_pref("network.dns.disabled", true);
      user_pref("network.proxy.type", 0);
      user_pref("network.trr.mode", 5);
      user_pref("network.captive-portal-service.enabled", false);
      user_pref("network.connectivity-service.enabled", false);
      """;

  private static final Duration PATIENCE = Duration.ofSeconds(60);
  private static final Duration LIFETIME = Duration.ofMinutes(10);

  private final Process sound;
  private final Process process;
  private final BlockingQueue<String> messages = new LinkedBlockingQueue<>();
  private @Nullable WebSocket socket;
  private String tab = "";
  private int calls;

  private Firefox(Process sound, Process process) {
    this.sound = sound;
    this.process = process;
  }

  /** Starts a browser, which ends by itself after ten minutes. Without one, the test is skipped. */
  public static Firefox start(Path profile) throws IOException, InterruptedException {
    Needs.program(PROGRAM);
    Needs.program("pulseaudio");
    Files.writeString(Files.createDirectories(profile).resolve("user.js"), PREFERENCES);
    Path log = profile.resolve("firefox.log");
    Process sound =
        launch(
            profile.resolve("pulseaudio.log"),
            "pulseaudio",
            "-n",
            "--exit-idle-time=-1",
            "--load=module-native-protocol-unix auth-anonymous=1 socket="
                + profile.resolve("sound"),
            "--load=module-null-sink norewinds=1");
    Firefox firefox =
        new Firefox(
            sound,
            launch(
                log,
                PROGRAM,
                "--headless",
                "--remote-debugging-port=0",
                "--profile",
                profile.toString()));
    CompletableFuture.delayedExecutor(LIFETIME.toSeconds(), TimeUnit.SECONDS)
        .execute(firefox::close);
    try {
      firefox.connect(log);
    } catch (IOException | RuntimeException e) {
      firefox.close();
      throw e;
    }
    return firefox;
  }

  /** Opens a page, and returns when it has loaded. */
  public void open(String url) throws IOException, InterruptedException {
    call("browsingContext.navigate", Map.of("context", tab, "url", url, "wait", "complete"));
  }

  /** Runs a script in each page that opens from now on, before the page's own. */
  public void runInEachPage(String script) throws IOException, InterruptedException {
    call("script.addPreloadScript", Map.of("functionDeclaration", "() => {" + script + "}"));
  }

  /** Returns the value of a JavaScript expression, or of the promise that it gives. */
  public JsonNode evaluate(String expression) throws IOException, InterruptedException {
    String asJson = "(async () => JSON.stringify((await (" + expression + ")) ?? null))()";
    JsonNode answer =
        call(
            "script.evaluate",
            Map.of("expression", asJson, "target", Map.of("context", tab), "awaitPromise", true));
    if (answer.has("exceptionDetails")) {
      throw new IOException(
          expression + " failed: " + answer.at("/exceptionDetails/text").asText());
    }
    return JSON.readTree(answer.at("/result/value").asText());
  }

  /** Presses the key of a character. */
  public void press(String key) throws IOException, InterruptedException {
    List<?> strokes =
        List.of(Map.of("type", "keyDown", "value", key), Map.of("type", "keyUp", "value", key));
    Map<String, ?> keyboard = Map.of("type", "key", "id", "keyboard", "actions", strokes);
    call("input.performActions", Map.of("context", tab, "actions", List.of(keyboard)));
  }

  @Override
  public void close() {
    process.descendants().forEach(ProcessHandle::destroyForcibly);
    process.destroyForcibly().onExit().join();
    sound.destroyForcibly().onExit().join();
  }

  /** Starts a program that keeps all its files in the folder of its log. */
  private static Process launch(Path log, String... command) throws IOException {
    String folder = requireNonNull(log.getParent()).toString();
    ProcessBuilder builder =
        new ProcessBuilder(command).redirectErrorStream(true).redirectOutput(log.toFile());
    List.of("HOME", "TMPDIR", "XDG_RUNTIME_DIR")
        .forEach(name -> builder.environment().put(name, folder));
    builder.environment().put("PULSE_SERVER", "unix:" + folder + "/sound");
    return builder.start();
  }

  private void connect(Path log) throws IOException, InterruptedException {
    Matcher listening = LISTENING.matcher("");
    while (!listening.reset(Files.readString(log)).find()) {
      if (process.waitFor(50, TimeUnit.MILLISECONDS)) {
        throw new IOException("Firefox has ended: " + Files.readString(log));
      }
    }
    socket =
        HttpClient.newBuilder()
            .proxy(HttpClient.Builder.NO_PROXY)
            .build()
            .newWebSocketBuilder()
            .buildAsync(URI.create(listening.group(1) + "/session"), new Collector())
            .join();
    call("session.new", Map.of("capabilities", Map.of()));
    tab = call("browsingContext.create", Map.of("type", "tab")).path("context").asText();
  }

  /** It subscribes to no events, so each message answers a call. */
  private JsonNode call(String method, Map<String, ?> parameters)
      throws IOException, InterruptedException {
    Map<String, ?> request = Map.of("id", ++calls, "method", method, "params", parameters);
    requireNonNull(socket).sendText(JSON.writeValueAsString(request), true).join();
    JsonNode answer;
    do {
      String message = messages.poll(PATIENCE.toSeconds(), TimeUnit.SECONDS);
      if (message == null) {
        throw new IOException("Firefox does not answer " + method);
      }
      answer = JSON.readTree(message);
    } while (answer.path("id").asInt() != calls);
    if (answer.has("error")) {
      throw new IOException("Firefox refused " + method + ": " + answer.path("message").asText());
    }
    return answer.path("result");
  }

  private final class Collector implements WebSocket.Listener {
    private final StringBuilder text = new StringBuilder();

    @Override
    public @Nullable CompletionStage<?> onText(WebSocket from, CharSequence part, boolean last) {
      text.append(part);
      if (last) {
        messages.add(text.toString());
        text.setLength(0);
      }
      from.request(1);
      return null;
    }
  }
}
