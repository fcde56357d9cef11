package io.mendcast.benchmarks.peers;

import io.mendcast.benchmarks.lab.Toolchain;
import io.mendcast.simulator.NetworkConditions;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Phaser;

/**
 * One stream sent through NORM in the lab, tuned as in the comparison of peers.
 *
 * @param outputs what each receiver put out in time
 * @param linkRate in both directions, in bit/s of Ethernet frames
 */
public record NormDelivery(List<byte[]> outputs, double linkRate) {
  /** Sends a stream that lasts so many seconds. */
  public static NormDelivery run(
      byte[] stream,
      double seconds,
      Duration latency,
      int receivers,
      NetworkConditions.Loss loss,
      Toolchain toolchain)
      throws IOException, InterruptedException {
    ConfiguredPeer norm = ConfiguredPeer.named("norm");
    if (!Files.exists(Path.of(toolchain.program(TimedTrial.PROBE)))) {
      toolchain.compile(TimedTrial.PROBE, "g++");
      norm.peer().prepare(toolchain);
    }
    int millis = (int) latency.toMillis();
    Feed feed =
        new Feed(stream, (long) (seconds * 1e9 * Feed.DATAGRAM_BYTES / stream.length), millis);
    Path folder = Files.createTempDirectory(toolchain.folder(), "trial");
    TimedTrial.Outcome outcome =
        new TimedTrial(norm, new Case(0, millis, receivers, false), 1, feed)
            .run(toolchain, folder, new Phaser(1), receiver -> loss.channel(receiver, 1));
    List<byte[]> outputs = new ArrayList<>();
    for (Path recording : outcome.recordings()) {
      outputs.add(feed.timely(Files.readAllBytes(recording)).stream());
    }
    long bytes = outcome.downstream().frameBytes() + outcome.feedback().frameBytes();
    return new NormDelivery(outputs, bytes * 8 / feed.seconds());
  }
}
