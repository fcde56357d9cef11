package io.mendcast.cli;

import static io.mendcast.cli.Mendcast.assertSucceeds;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.mendcast.codec.StreamIndex;
import io.mendcast.testkit.Needs;
import io.mendcast.testkit.Slow;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The options of {@code screen:}, as a user gives them. */
@Timeout(value = 120, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
class ScreenSoundTest {
  @RegisterExtension final Mendcast mendcast = new Mendcast();
  @TempDir Path folder;

  @Test
  @Slow
  void thePictureGoesOnWhileTheSoundIsGoneAndTheSoundComesBack() throws Exception {
    Needs.ffmpeg("aac");
    Needs.ffmpegInput("x11grab");
    Needs.ffmpegInput("pulse");
    Needs.library("libx264.so.164");
    Needs.program("Xvfb");
    Needs.program("pulseaudio");
    Process screen =
        mendcast.start(
            new ProcessBuilder("Xvfb -displayfd 1 -nolisten tcp -screen 0 320x200x24".split(" ")));
    String display = ":" + screen.inputReader().readLine();
    Process tone = startTone("before");
    Process receiver = mendcast.ready("receive", "--exit-on-end", "--output=" + output());
    ProcessBuilder send = mendcast.command("send", "--input=screen:" + display, "--encode=h264");
    send.command().addAll(List.of("--sound=default", "--size=160x100", "--frame-rate=20"));
    send.environment().put("PULSE_SERVER", "unix:" + socket());
    Process sender = mendcast.start(send);
    Mendcast.awaitLine(sender, "160x100 at 20 frames a second, with sound");
    awaitTones(1);

    tone.destroy();
    tone.waitFor();
    Mendcast.awaitLine(sender, "the picture goes on with silence");
    awaitFrames(frames() + 20);
    startTone("after");
    Mendcast.awaitLine(sender, "--sound default is back");
    awaitTones(2);

    sender.toHandle().destroy();
    assertSucceeds(sender);
    assertSucceeds(receiver);
    screen.destroy();
    screen.waitFor();
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          --input=- --sound=default | --sound is only for screen: and camera:
          --input=camera: --monitor=1 | --monitor is only for screen:
          --input=screen: --monitor=0 | --monitor counts from 1
          --input=screen: --size=641x480 | with even sides
          --input=screen: --frame-rate=0 | --frame-rate must be from 1 to 120
          --input=screen: --key-frame-interval=1ms | must be from 100 ms to one hour
          """)
  void optionsThatCannotBeObeyedAreRefused(String flags, String message) {
    Run run =
        Run.of(
            ("send --group=239.255.77.2:9 --interface=127.0.0.1 --encode=h264 " + flags)
                .split(" "));

    assertThat(run.err()).contains(message);
    assertThat(run.exitCode()).isEqualTo(2);
  }

  /** Starts a sound server whose only source is a tone. */
  private Process startTone(String name) throws IOException, InterruptedException {
    Files.deleteIfExists(socket());
    ProcessBuilder server =
        new ProcessBuilder("pulseaudio", "-n", "--exit-idle-time=-1", "--disable-shm");
    server.command().addAll(List.of("--load=module-null-sink", "--load=module-sine"));
    server.command().add("--load=module-native-protocol-unix auth-anonymous=1 socket=" + socket());
    String home = Files.createDirectory(folder.resolve(name)).toString();
    server.environment().putAll(Map.of("HOME", home, "XDG_RUNTIME_DIR", home));
    Process process = mendcast.start(server);
    while (!Files.exists(socket())) {
      assertThat(process.isAlive()).isTrue();
      Thread.sleep(20);
    }
    return process;
  }

  /** Waits until the output has the tone so many times, each after a silence or at its start. */
  private void awaitTones(int count) throws IOException, InterruptedException {
    String heard = "";
    while (!heard.matches("0*1[01]*" + "0{3}1[01]*".repeat(count - 1))) {
      awaitFrames(frames() + 10);
      ProcessBuilder decode =
          new ProcessBuilder("ffmpeg", "-v", "quiet", "-i", output().toString());
      decode.command().addAll(List.of("-ac", "1", "-f", "s8", "-"));
      byte[] samples = mendcast.start(decode).getInputStream().readAllBytes();
      // One digit for each tenth of a second.
      byte[] digits = new byte[samples.length / 4800];
      for (int at = 0; at < digits.length * 4800; at++) {
        digits[at / 4800] |= (byte) (Math.abs(samples[at]) > 10 ? '1' : '0');
      }
      heard = new String(digits, UTF_8);
    }
  }

  private void awaitFrames(int count) throws IOException, InterruptedException {
    while (frames() < count) {
      Thread.sleep(50);
    }
  }

  private int frames() throws IOException {
    return StreamIndex.of(Files.readAllBytes(output())).frames().size();
  }

  private Path output() {
    return folder.resolve("screen.ts");
  }

  private Path socket() {
    return folder.resolve("pulse.socket");
  }
}
