package io.mendcast.encoder.hevc;

import static io.mendcast.codec.ts.TsFramer.PACKET_BYTES;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.base.Splitter;
import io.mendcast.codec.ts.TsMuxer;
import io.mendcast.concealment.Concealer;
import io.mendcast.concealment.Replay;
import io.mendcast.concealment.pes.Mending;
import io.mendcast.encoder.LiveEncoder;
import io.mendcast.protocol.steering.DamageNews;
import io.mendcast.protocol.steering.Guidance;
import io.mendcast.protocol.steering.RateAdvice;
import io.mendcast.testkit.Needs;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/** What an encoder has made so far, and what ffmpeg makes of that. */
final class Recorded {
  static final int TICKS = 3000;

  final LiveEncoder encoder;
  final List<byte[]> frames = new ArrayList<>();
  RateAdvice rate = RateAdvice.UNLIMITED;
  long keyFrameRequests;
  boolean conceals;

  Recorded(LiveEncoder encoder) {
    this.encoder = encoder;
  }

  /** Codes the next picture. All but the last two frames are known to have been reported on. */
  void add(ByteBuffer picture, DamageNews.Loss... losses) {
    long checked = firstTs(Math.max(0, frames.size() - 2));
    DamageNews news = new DamageNews(true, List.of(losses), checked, 1, 0, 1);
    Guidance guidance = new Guidance(rate, news, keyFrameRequests, true, conceals);
    frames.add(encoder.encode(picture, (long) frames.size() * TICKS, guidance).ts());
  }

  long firstTs(int frame) {
    return bytes(0, frame) / PACKET_BYTES;
  }

  long bytes(int from, int to) {
    return frames.subList(from, to).stream().mapToLong(frame -> frame.length).sum();
  }

  /** Returns by its number each frame that ffmpeg shows when these TS packets are lost. */
  Map<Integer, byte[]> decode(Path folder, DamageNews.Loss... losses)
      throws IOException, InterruptedException {
    ByteArrayOutputStream stream = new ByteArrayOutputStream();
    List<Replay.Sent> sent = new ArrayList<>();
    long packet = 0;
    for (byte[] frame : frames) {
      for (int at = 0; at < frame.length; at += PACKET_BYTES) {
        long number = packet++;
        boolean lost =
            Arrays.stream(losses).anyMatch(l -> l.firstTs() <= number && number <= l.lastTs());
        byte[] arrived = lost ? Concealer.HOLE : Arrays.copyOfRange(frame, at, at + PACKET_BYTES);
        stream.writeBytes(arrived);
        sent.add(new Replay.Sent(arrived, 0));
      }
    }
    Files.write(
        folder.resolve("in.ts"),
        conceals
            ? Replay.conceal(sent, 0, new Mending(Mending.MotionSources.ALL))
            : stream.toByteArray());
    String each = " " + Needs.ffmpegFpsMode() + " passthrough -enc_time_base 1/90000 -f ";
    boolean joins = Arrays.stream(losses).anyMatch(loss -> loss.firstTs() == 0);
    // Without showall, a newer ffmpeg withholds the frames whose reference is missing.
    String command =
        "ffmpeg -y -v error -copyts -threads 1 %2$s-i in.ts%1$sframecrc times%1$srawvideo pixels"
            .formatted(each, joins ? "" : "-flags2 +showall ");
    Process ffmpeg =
        new ProcessBuilder(Splitter.on(' ').splitToList(command))
            .directory(folder.toFile())
            .redirectErrorStream(true)
            .start();
    String complaints = new String(ffmpeg.getInputStream().readAllBytes(), UTF_8);
    assertThat(ffmpeg.waitFor()).as(complaints).isZero();
    assertThat(losses.length > 0 ? "" : complaints).isEmpty();
    ByteBuffer pixels = ByteBuffer.wrap(Files.readAllBytes(folder.resolve("pixels")));
    Map<Integer, byte[]> shown = new TreeMap<>();
    for (String line : Files.readAllLines(folder.resolve("times"))) {
      if (!line.startsWith("#")) {
        List<String> fields = Splitter.on(',').trimResults().splitToList(line);
        byte[] picture = new byte[Integer.parseInt(fields.get(4))];
        pixels.get(picture);
        shown.put((int) ((Long.parseLong(fields.get(2)) - TsMuxer.DELAY_TICKS) / TICKS), picture);
      }
    }
    return shown;
  }

  static double psnr(byte[] decoded, ByteBuffer source) {
    double sum = 0;
    for (int at = 0; at < decoded.length; at++) {
      sum += Math.pow((decoded[at] & 0xFF) - (source.get(at) & 0xFF), 2);
    }
    return 10 * Math.log10(255.0 * 255 * decoded.length / sum);
  }
}
