package io.mendcast.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.net.DatagramSocket;
import java.net.InetAddress;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

@Timeout(60)
class BadInputTest {
  @TempDir Path folder;

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "send --input=DIR/none.ts LINK | none.ts: no such file",
        "send --input=DIR LINK | is a folder",
        "send --input=DIR/empty.ts LINK | is empty",
        "send --input=DIR/notes.txt LINK | notes.txt is not a",
        "send --input=ftp://127.0.0.1:1 LINK | \"ftp://\" is not supported",
        "send --input=udp://127.0.0.1:1?fec=1 LINK | has the option fec",
        "send --input=udp://239.255.77.3:5000 LINK | is the --group itself",
        "send --input=- --nack LINK | --nack needs MPEG-TS in RTP",
        "send --input=rtp://127.0.0.1:1 --pli-to=127.0.0.1:2 --nack-to=127.0.0.1:3 LINK | differ",
        "send --input=- --pli LINK | --pli needs MPEG-TS in RTP",
        "send --input=rtp://127.0.0.1:1 --pli --no-feedback LINK | --pli needs reports",
        "send --input=rtp://127.0.0.1:1 --pli-to=[::1]:2 LINK | mix IPv4 and IPv6",
        "send --input=- --loop LINK | --loop repeats a file",
        "send --input=- --repair-budget=5 LINK | write it like 5%",
        "send --input=- --latency=0s LINK | latency",
        "send --input=- --mtu=100 LINK | --mtu",
        "send --input=- --scheme=best LINK | choose from auto, ",
        "send --input=- --latenzy=1s LINK | did you mean --latency",
        "send --input=DIR/notes.txt --stats-json=DIR/./notes.txt LINK | the stream's own file",
        "send --input=- --group=:5000 --interface=127.0.0.1 | names no host",
        "receive --output=- --group=239.255.77.3:5000 --interface=lo,lo | is no list of paths",
        "receive --output=- --group=239.255.77.3:5000 --interface=nope0,nope1 | (127.0.0.1)",
        "receive --output=- --group=239.255.77.3:5000 --interface=nope0 | (127.0.0.1)",
        "receive --output=DIR/notes.txt LINK | add --overwrite",
        "receive --output=DIR/none/out.ts LINK | check that its folder exists",
        "receive --output=- --feedback=239.255.77.3:1 LINK | give a unicast address",
        "receive --output=- --feedback=10.0.0.300:1 LINK | has no valid host",
        "receive --output=- --group=239.255.77.3:5000 --interface=::1 | an interface's IPv4 address",
        "receive --output=- --allow-origin=tv.example LINK | is not an origin",
        "receive LINK | --output",
        "demo DIR/none.ts | no such file",
        "recieve | did you mean receive"
      })
  void badUsageGetsOneLineAndExitCodeTwo(String command, String words) throws IOException {
    Files.createFile(folder.resolve("empty.ts"));
    Path notes = Files.writeString(folder.resolve("notes.txt"), "Some notes.\n".repeat(999));
    assertFails(command, 2, words);
    assertThat(notes).content().startsWith("Some notes.");
  }

  @Test
  void aPortInUseIsAFailureAtRunTimeAndCostsNoFile() throws IOException {
    Path kept = Files.writeString(folder.resolve("kept.ts"), "kept");
    try (DatagramSocket taken = new DatagramSocket(0, InetAddress.getLoopbackAddress())) {
      String address = "127.0.0.1:" + taken.getLocalPort();
      assertFails("send LINK --input=udp://" + address, 1, address + ": address already in use");
    }
    try (DatagramSocket taken = new DatagramSocket(0, InetAddress.getByName("239.255.77.3"))) {
      assertFails(
          "receive --output=DIR/kept.ts --overwrite --interface=127.0.0.1 --group=239.255.77.3:"
              + taken.getLocalPort(),
          1,
          "already in use");
    }
    assertThat(kept).hasContent("kept");
  }

  private void assertFails(String command, int exitCode, String words) {
    String[] args =
        command.replace("LINK", "--group=239.255.77.3:5000 --interface=127.0.0.1").split(" ");
    for (int i = 0; i < args.length; i++) {
      args[i] = args[i].replace("DIR", folder.toString());
    }
    Run run = Run.of(args);
    assertThat(run.err()).hasLineCount(1).startsWith("mendcast: ").contains(words);
    assertThat(run.out()).isEmpty();
    assertThat(run.exitCode()).isEqualTo(exitCode);
  }
}
