package io.mendcast.runtime.output;

import static io.mendcast.codec.ts.TsFramer.PACKET_BYTES;
import static org.assertj.core.api.Assertions.assertThat;

import io.mendcast.codec.StreamIndex;
import io.mendcast.codec.frames.Frame;
import io.mendcast.concealment.Concealer;
import io.mendcast.concealment.PreparedFrames;
import io.mendcast.concealment.pes.Mending;
import io.mendcast.protocol.engine.PlayoutEvent;
import io.mendcast.protocol.message.Packet;
import io.mendcast.testkit.Browser;
import io.mendcast.testkit.Needs;
import io.mendcast.testkit.Slow;
import io.mendcast.testkit.TestClip;
import io.mendcast.transport.endpoint.Endpoint;
import io.mendcast.transport.http.AllowedOrigins;
import io.mendcast.transport.socket.Addresses;
import io.mendcast.web.WebChannel;
import java.net.InetSocketAddress;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

@Slow
@Timeout(120)
class LateConcealmentPageTest {
  /** Counts the pictures that the page shows and the failures of its decoder, of either kind. */
  private static final String COUNT =
      """
      window.pictures = window.failures = 0;
      document.addEventListener("painted", () => pictures++);
      document.addEventListener("error", ({ target }) => (failures += target.tagName === "VIDEO"), true);
      setInterval(() => {
        const frames = document.querySelector("video")?.getVideoPlaybackQuality().totalVideoFrames;
        pictures = Math.max(pictures, frames ?? 0);
      }, 100);
      if (window.VideoDecoder) {
        window.VideoDecoder = class extends VideoDecoder {
          constructor({ output, error }) {
            super({ output, error: (cause) => (failures++, error(cause)) });
          }
        };
      }
      """;

  @ParameterizedTest
  @ValueSource(strings = {"", "delete window.VideoDecoder;"})
  void thePagePlaysOnWhenNoPictureIsEverReady(String script, @TempDir Path profile)
      throws Exception {
    Needs.program("chromium");
    InetSocketAddress address = Addresses.freeOnLoopback();
    WebChannel.Label label = new WebChannel.Label("", 1);
    Mending mending = new Mending(Mending.MotionSources.ALL);
    try (Output web =
            new WebOutput(
                WebChannel.open(new Endpoint.Web(address, ""), label, AllowedOrigins.NONE));
        Browser browser = Browser.start(List.of(), profile)) {
      browser.runInEachPage(script + COUNT);
      browser.open("http://" + Addresses.format(address) + "/");
      browser.await("document.querySelector('.screen')");
      List<byte[]> ready = new ArrayList<>();
      // Nothing prepares the frames that it looks for.
      Concealer late = Concealer.using(new PreparedFrames(), mending, ready::add);
      List<byte[]> packets = withAHoleInEveryOtherUnreferencedFrame(TestClip.bytes());

      for (int i = 0; browser.evaluate("pictures < 90 && failures == 0").asBoolean(); ) {
        // About a tenth of a second of the clip.
        for (int end = i + 100; i < end; i++) {
          int at = i % packets.size();
          if (packets.get(at).length == 0) {
            late.gap();
          } else {
            late.play(packets.get(at), packets.subList(at + 1, packets.size()), 0);
          }
        }
        for (byte[] payload : ready) {
          web.ungated().accept(new PlayoutEvent.Play(new Packet(0, 0, payload)));
        }
        ready.clear();
        Thread.sleep(90);
      }

      assertThat(browser.evaluate("failures").asInt()).isZero();
      assertThat(mending.totals().framesUnconcealed()).isGreaterThan(10);
    }
  }

  /** A decoder can do without such a frame, so only a damaged one can make it fail. */
  private static List<byte[]> withAHoleInEveryOtherUnreferencedFrame(byte[] clip) {
    List<byte[]> packets = new ArrayList<>();
    for (int at = 0; at < clip.length; at += PACKET_BYTES) {
      packets.add(Arrays.copyOfRange(clip, at, at + PACKET_BYTES));
    }
    List<Frame> frames =
        StreamIndex.of(clip).frames().stream().filter(frame -> !frame.isReference()).toList();
    for (int i = 0; i < frames.size(); i += 2) {
      packets.set((int) frames.get(i).firstPacket() + 1, Concealer.HOLE);
    }
    return packets;
  }
}
