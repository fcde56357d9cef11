package io.mendcast.sender.feedback;

import com.google.common.collect.EvictingQueue;
import io.mendcast.protocol.engine.Engine;
import io.mendcast.protocol.message.Feedback;
import io.mendcast.protocol.message.Lack;
import io.mendcast.protocol.steering.DamageNews;
import io.mendcast.sender.damage.GivenUpLosses;
import io.mendcast.sender.schedule.Conditions;
import io.mendcast.sender.schedule.LossEstimate;
import io.mendcast.sender.settings.SenderSettings;
import io.mendcast.sender.stream.PacketLog;
import io.mendcast.sender.stream.Scope;
import java.util.Arrays;
import java.util.List;
import java.util.Queue;
import java.util.Set;
import java.util.function.Supplier;
import java.util.stream.LongStream;
import org.jspecify.annotations.Nullable;

/**
 * Finds, for a live encoder, the losses that repair has given up: those that are reported when
 * their time has passed, and those that a plan leaves out. For a ready stream it does nothing.
 */
public final class DamageWatch {
  /** Answers to older polls than so many are ignored. */
  private static final int POLLS = 64;

  /** A poll that no round waits for: what it asked about, and when its answers will be in. */
  private record Unawaited(long finalEnd, long answeredNanos) {}

  private final Supplier<SenderSettings> settings;
  private final PacketLog log;
  private final Conditions conditions;
  private final GivenUpLosses givenUp;

  /** For each of the last polls, the position before which nothing would be repaired any more. */
  private final long[] finalEnds = new long[POLLS];

  private final Queue<Unawaited> unawaited = EvictingQueue.create(POLLS);
  private final AssumedResidual assumed = new AssumedResidual();
  private final UnheardLanes unheard;
  private long lastPoll;
  private @Nullable OpenLosses planned;

  public DamageWatch(
      Supplier<SenderSettings> settings,
      PacketLog log,
      Conditions conditions,
      GivenUpLosses givenUp) {
    this.settings = settings;
    this.log = log;
    this.conditions = conditions;
    this.givenUp = givenUp;
    unheard = new UnheardLanes(log, settings.get().splitLanes());
  }

  /** Returns whether an encoder reads the news. */
  public boolean isOn() {
    return settings.get().steersEncoder();
  }

  /** Returns the position before which no packet of a scope will be repaired any more. */
  long finalEnd(Scope scope) {
    // A poll may overtake a lane's packets on another path.
    boolean split = settings.get().splitLanes() > 1;
    return conditions.rounds() > 0 || conditions.topsUp() || split
        ? scope.firstOpen()
        : scope.end();
  }

  void handlePoll(long poll, Scope scope) {
    lastPoll = poll;
    finalEnds[Math.floorMod(poll, POLLS)] = finalEnd(scope);
  }

  /** Hears that the next window has cut the last poll's round short. Its answers still count. */
  void handleCutShort(long answeredNanos) {
    if (isOn() && answeredNanos != Engine.NEVER) {
      unawaited.add(new Unawaited(finalEnds[Math.floorMod(lastPoll, POLLS)], answeredNanos));
    }
  }

  /** Takes an answer, even one that parity has made out of date for the packets still open. */
  void handleAnswer(Feedback answer, long poll) {
    if (!isOn() || poll <= lastPoll - POLLS) {
      return;
    }
    long finalEnd = finalEnds[Math.floorMod(poll, POLLS)];
    for (LossSample.Pattern pattern : LossSample.of(List.of(answer)).patterns()) {
      Lack lack = pattern.entry().lack();
      long first = log.position(lack.first());
      long receiver = pattern.entry().receiver();
      LongStream lost =
          lack.lost().stream().mapToLong(bit -> first + bit).takeWhile(at -> at < finalEnd);
      givenUp.add(receiver, unheard.without(receiver, lost, finalEnd), pattern.receivers());
    }
  }

  /** Takes the open losses of a round, for which a plan follows if there are any. */
  public void handleRound(OpenLosses losses) {
    if (isOn()) {
      planned = losses.isEmpty() ? null : losses;
      givenUp.handleChecked(losses.isEmpty() ? losses.scope().end() : losses.oldestLoss(0));
    }
  }

  /** Takes the positions of the packets that a plan's parity covers. */
  public void handlePlan(Supplier<Set<Long>> covering) {
    OpenLosses losses = planned;
    planned = null;
    // What the group's parity leaves may still be resent to single receivers.
    if (losses == null || conditions.topsUp()) {
      return;
    }
    Set<Long> covered = covering.get();
    long origin = losses.scope().firstOpen();
    for (OpenLosses.Receiver receiver : losses.receivers()) {
      givenUp.add(
          receiver.entry().receiver(),
          Arrays.stream(receiver.lost())
              .mapToLong(packet -> origin + packet)
              .filter(position -> !covered.contains(position)),
          receiver.standsFor());
    }
    if (covered.isEmpty()) {
      givenUp.handleChecked(losses.scope().end());
    }
  }

  /** Returns what has been given up since the last call. */
  public DamageNews takeNews(double receivers, long nowNanos) {
    while (!unawaited.isEmpty() && unawaited.element().answeredNanos <= nowNanos) {
      givenUp.handleChecked(unawaited.remove().finalEnd);
    }
    unheard.giveUpReturned(givenUp, nowNanos);
    LossEstimate loss = conditions.loss();
    return new DamageNews(
        conditions.polls(),
        givenUp.take(),
        givenUp.checkedTs(),
        receivers,
        loss.receivers() > 0 ? loss.meanResidual() : assumed.of(settings.get()),
        conditions.typicalLoss().burst());
  }
}
