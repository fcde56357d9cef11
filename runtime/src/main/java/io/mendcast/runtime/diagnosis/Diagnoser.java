package io.mendcast.runtime.diagnosis;

import io.mendcast.input.Input;
import io.mendcast.proxy.ProxyStats;
import io.mendcast.runtime.channel.Channel;
import io.mendcast.runtime.channel.ChannelRunner;
import io.mendcast.text.Failure;
import io.mendcast.text.Secrets;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;

/** Reads one channel again and again, diagnoses it, and logs what has changed. */
public final class Diagnoser {
  /** An input is read ahead, so it may report a fault this long before it falls silent. */
  private static final long READ_AHEAD_NANOS = 5_000_000_000L;

  /** The classes whose errors tell that an output or a recording has stopped for good. */
  private static final List<String> PARTS =
      List.of("io.mendcast.runtime.output.", "io.mendcast.runtime.recording.");

  private final ChannelRunner runner;
  private final Journal journal;
  private final Sampler sampler = new Sampler();
  private final FindingLog findingLog = new FindingLog(FindingLog::write);

  public Diagnoser(ChannelRunner runner, Journal journal) {
    this.runner = runner;
    this.journal = journal;
  }

  /**
   * Call it about once a second, from one thread at a time.
   *
   * @param state the runner's, as it was listed
   * @param others the findings that a reading cannot give
   */
  public ChannelStatus read(ChannelRunner.State state, List<Finding> others, long nowNanos) {
    // One visit to the engine's thread gives facts that agree with each other.
    Reading reading =
        runner
            .channel()
            .flatMap(channel -> channel.ask(() -> sample(channel, nowNanos)))
            .orElse(null);
    List<Journal.Line> log = journal.lines(runner.name());
    Diagnosis own =
        switch (state) {
          case STARTING, IDLE -> Diagnosis.of(starting(runner.awaited(), log));
          case ENDED -> Diagnosis.of(Cause.ENDED.says("The stream has ended."));
          case FAILED -> Diagnosis.of(failed(runner.failure().orElseThrow()));
          case RUNNING -> {
            if (runner.isStopping()) {
              yield Diagnosis.of(Cause.ENDED.says("Stopping."));
            }
            yield reading == null
                ? Diagnosis.of(starting(runner.awaited(), log))
                : running(reading, log, nowNanos);
          }
        };
    List<Finding> findings = new ArrayList<>(own.findings());
    findings.addAll(others);
    Diagnosis diagnosis = new Diagnosis(findings, own.neededBudget());
    if (state == ChannelRunner.State.RUNNING) {
      runner.logAs(() -> findingLog.update(diagnosis.findings(), nowNanos));
    }
    return new ChannelStatus(
        runner.name(), runner.role(), state, diagnosis, reading, journal.lines(runner.name()));
  }

  /** Judges a channel that runs. It is called well only if nothing is wrong with its stream. */
  static Diagnosis running(Reading reading, List<Journal.Line> log, long nowNanos) {
    List<Finding> findings = new ArrayList<>(Refusals.of(reading.intake().rejections()));
    boolean refuses = findings.stream().anyMatch(finding -> finding.level().isProblem());
    Double neededBudget = null;
    if (reading.view() != null) {
      long sinceNanos = nowNanos - reading.silence().toNanos() - READ_AHEAD_NANOS;
      Optional<String> why =
          inputWarning(log.stream().filter(line -> line.nanos() >= sinceNanos).toList());
      Diagnosis sender = SenderDiagnosis.of(reading, reading.view(), why);
      findings.addAll(sender.findings());
      neededBudget = sender.neededBudget();
    } else if (reading.totals().engine() instanceof ProxyStats proxy) {
      ProxyDiagnosis.of(reading, proxy, refuses).ifPresent(findings::add);
    } else {
      ReceiverDiagnosis.of(reading, refuses).ifPresent(findings::add);
    }
    findings.addAll(reading.linkFindings());
    findings.addAll(LostData.of(reading));
    log.stream()
        .filter(line -> line.error() && PARTS.stream().anyMatch(line.logger()::startsWith))
        .forEach(line -> findings.add(Cause.PART_FAILED.says(line.text())));
    if (findings.stream().anyMatch(finding -> finding.level() != Level.GOOD)) {
      findings.removeIf(finding -> finding.cause() == Cause.WELL);
    }
    return new Diagnosis(findings, neededBudget);
  }

  private Reading sample(Channel channel, long nowNanos) {
    return sampler.read(
        channel.totals().orElseThrow(),
        channel.intake().orElseThrow(),
        channel.view().orElse(null),
        nowNanos);
  }

  /** Judges a channel that has not opened yet, from what it lacks of the network and its log. */
  public static Finding starting(Optional<String> awaited, List<Journal.Line> log) {
    return awaited
        .map(what -> Cause.NETWORK_DOWN.says("Waiting for the network: " + what))
        .or(() -> inputWarning(log).map(why -> Cause.INPUT_DOWN.says("The input is down: " + why)))
        .orElseGet(() -> Cause.STARTING.says("Starting."));
  }

  public static Finding failed(Throwable cause) {
    String words = Failure.explain(cause).orElse("the log says why");
    return Cause.FAILED.says("Failed: " + Secrets.hide(words));
  }

  /** Returns the last warning of the input, of whatever kind that is. */
  private static Optional<String> inputWarning(List<Journal.Line> log) {
    return log.stream()
        .filter(line -> line.logger().startsWith(Input.class.getPackageName() + "."))
        .map(Journal.Line::text)
        .findFirst();
  }
}
