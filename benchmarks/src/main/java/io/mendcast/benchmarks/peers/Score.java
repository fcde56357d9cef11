package io.mendcast.benchmarks.peers;

import com.fasterxml.jackson.databind.PropertyNamingStrategies.SnakeCaseStrategy;
import com.fasterxml.jackson.databind.annotation.JsonNaming;
import io.mendcast.simulator.picture.Judge;
import io.mendcast.simulator.picture.PictureScore;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.function.ToDoubleFunction;

/**
 * What one timed trial found: a line of {@code trials.jsonl}. Shares run from 0 to 1, and those of
 * the picture and the stream are means over the receivers.
 *
 * @param worstFramesIntact those of the receiver that has fewest
 * @param missing the share of the clip's bytes that were not put out in time
 * @param late the part of that which was put out later
 * @param extraBytes all bytes on the wire in both directions, over those of plain UDP, less 1
 * @param airtime the share of the time in which an access point's channel was busy; 0 on a wire
 * @param cores how many the tool's processes kept busy, all together
 * @param receiverMegabytes the most that any receiver had resident
 * @param feedLagMs how far the feed ever fell behind: a sign of an overloaded machine
 */
@JsonNaming(SnakeCaseStrategy.class)
record Score(
    String conditions,
    String tool,
    int seed,
    String settings,
    double framesIntact,
    double worstFramesIntact,
    double psnrDb,
    double missing,
    double late,
    double extraBytes,
    double airtime,
    double feedbackPacketsPerSecond,
    double cores,
    double receiverMegabytes,
    double feedLagMs) {

  static Score of(TimedTrial trial, TimedTrial.Outcome outcome, Judge judge, long clipBytes)
      throws IOException {
    Feed feed = trial.feed();
    int receivers = outcome.recordings().size();
    double intact = 0;
    double worst = 1;
    double psnr = 0;
    double missing = 0;
    double late = 0;
    for (Path recording : outcome.recordings()) {
      Feed.Timely timely = feed.timely(Files.readAllBytes(recording));
      PictureScore verdict =
          judge.judge(Files.write(Path.of(recording + ".timely.ts"), timely.stream()));
      intact += verdict.framesIntact();
      worst = Math.min(worst, verdict.framesIntact());
      psnr += verdict.psnr();
      missing += 1 - (double) timely.stream().length / clipBytes;
      late += timely.late();
    }
    long wireBytes = outcome.downstream().frameBytes() + outcome.feedback().frameBytes();
    return new Score(
        trial.conditions().name(),
        trial.tool().name(),
        trial.seed(),
        ConfiguredPeer.words(trial.settings()),
        intact / receivers,
        worst,
        psnr / receivers,
        missing / receivers,
        late / receivers,
        wireBytes * 8 / (feed.bitsPerSecond() * feed.seconds()) - 1,
        outcome.airSeconds() / feed.seconds(),
        outcome.feedback().packets() / feed.seconds(),
        outcome.cpuSeconds() / feed.seconds(),
        outcome.receiverMegabytes(),
        outcome.lagMillis());
  }

  static double mean(List<Score> runs, ToDoubleFunction<Score> measure) {
    return runs.stream().mapToDouble(measure).average().orElseThrow();
  }

  boolean isOf(Case wantedCase, ConfiguredPeer wantedTool) {
    return conditions.equals(wantedCase.name()) && tool.equals(wantedTool.name());
  }
}
