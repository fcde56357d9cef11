package io.mendcast.cli;

import static io.mendcast.cli.Mendcast.assertSucceeds;
import static io.mendcast.cli.Mendcast.awaitLine;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.mendcast.cli.demo.DemoClip;
import io.mendcast.codec.StreamIndex;
import io.mendcast.testkit.Needs;
import io.mendcast.testkit.Slow;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.api.io.TempDir;

/** {@code --record}, between real processes. */
@Timeout(value = 120, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
class RecordTest {
  @RegisterExtension final Mendcast mendcast = new Mendcast();
  @TempDir Path folder;

  @Test
  @Slow
  void aReceiverRecordsOneFileAcrossARestartAndASenderKeepsItsEarlierOne() throws Exception {
    Needs.ffmpeg("aac");
    Needs.program("ffprobe");
    byte[] clip = DemoClip.head(DemoClip.BUILT_IN, Duration.ofMillis(1500), 1 << 20);
    String input = "--input=" + Files.write(folder.resolve("in.ts"), clip);
    Process receiver = mendcast.ready("receive", record("heard.mp4"));

    assertSucceeds(mendcast.ready("send", input, record("sent.mp4")));
    assertSucceeds(mendcast.ready("send", input, record("sent.mp4")));
    receiver.toHandle().destroy();

    assertSucceeds(receiver);
    int frames = frames("sent.mp4");
    // The clip is cut in its last frame.
    assertThat(StreamIndex.of(clip).frames().size() - frames).isBetween(0, 1);
    assertThat(frames("sent-2.mp4")).isEqualTo(frames);
    assertThat(frames("heard.mp4")).isEqualTo(2 * frames);
  }

  @Test
  void withoutFfmpegItSaysSoAndMakesNoFile() throws Exception {
    ProcessBuilder command = mendcast.command("send", "--input=-", record("talk.mp4"));
    command.environment().put("PATH", folder.toString());
    Process sender = mendcast.start(command);

    assertThat(awaitLine(sender, "--record")).contains("ffmpeg", "install");
    assertThat(sender.waitFor()).isEqualTo(2);
    assertThat(folder).isEmptyDirectory();
  }

  @Test
  void anOutputThatIsNamedLikeAnMp4GetsAWarning() throws Exception {
    Process receiver =
        mendcast.start(mendcast.command("receive", "--output=" + folder.resolve("x.mp4")));

    assertThat(awaitLine(receiver, "x.mp4")).contains("WARN", "MPEG-TS", "--record");
  }

  private String record(String name) {
    return "--record=" + folder.resolve(name);
  }

  private int frames(String name) throws IOException {
    String probe = "ffprobe -v error -select_streams v -show_entries stream=nb_frames -of csv=p=0 ";
    Process process = new ProcessBuilder((probe + folder.resolve(name)).split(" ", -1)).start();
    return Integer.parseInt(new String(process.getInputStream().readAllBytes(), UTF_8).strip());
  }
}
