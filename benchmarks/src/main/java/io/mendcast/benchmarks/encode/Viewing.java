package io.mendcast.benchmarks.encode;

import io.mendcast.concealment.pes.Mending;
import io.mendcast.simulator.ReceivedClip;
import io.mendcast.simulator.picture.PictureScore;
import io.mendcast.simulator.picture.SourceJudge;
import io.mendcast.simulator.picture.SourceVideo;
import io.mendcast.simulator.study.RateSearch;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.Locale;

/**
 * What the receivers of a stream saw, on average, and what it took.
 *
 * @param exact the share of frames that decode as without loss
 * @param rate in bit/s
 */
record Viewing(double psnr, double exact, double rate) {
  /** A run whose outputs have not been judged yet, since that takes longest. */
  @SuppressWarnings("ArrayRecordComponent")
  record Run(byte[] stream, Outputs outputs, double rate) {
    Viewing judged(SourceVideo source) throws IOException {
      SourceJudge judge = new SourceJudge(source, stream);
      List<byte[]> all = outputs.get();
      double psnr = 0;
      double exact = 0;
      for (byte[] output : all) {
        PictureScore score = judge.judge(output);
        psnr += score.psnr() / all.size();
        exact += score.framesIntact() / all.size();
      }
      return new Viewing(psnr, exact, rate);
    }
  }

  interface Outputs {
    List<byte[]> get();
  }

  /** Finds the run that takes a rate, from a first guess of its setting, and judges it. */
  static Viewing atRate(SourceVideo source, double rate, double guess, RateSearch.AtRate<Run> runs)
      throws IOException, InterruptedException {
    return RateSearch.reaching(rate, guess, runs, Run::rate).judged(source);
  }

  /** Returns the outputs of receivers that conceal. */
  static Outputs concealed(List<ReceivedClip> received, Duration latency) {
    return () ->
        received.stream()
            .map(each -> each.concealed(latency, new Mending(Mending.MotionSources.ALL)))
            .toList();
  }

  static Viewing mean(List<Viewing> runs) {
    return new Viewing(
        runs.stream().mapToDouble(Viewing::psnr).average().orElseThrow(),
        runs.stream().mapToDouble(Viewing::exact).average().orElseThrow(),
        runs.stream().mapToDouble(Viewing::rate).average().orElseThrow());
  }

  /** Returns a table's cell. */
  String cell() {
    return String.format(Locale.ROOT, "%.1f dB, %.0f%%, %.0fk", psnr, 100 * exact, rate / 1000);
  }
}
