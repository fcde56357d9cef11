package io.mendcast.sender.damage;

import static io.mendcast.sender.Samples.FIRST_KEY_WEIGHT;
import static io.mendcast.sender.Samples.SECOND;
import static io.mendcast.sender.Samples.report;
import static org.assertj.core.api.Assertions.assertThat;

import io.mendcast.codec.frames.Frame;
import io.mendcast.protocol.message.Report;
import io.mendcast.protocol.peers.Roster;
import io.mendcast.sender.Samples;
import org.junit.jupiter.api.Test;

class DamageRecordTest {
  private final Samples.Sent sent = Samples.sentClip();
  private final Roster roster = new Roster();
  private final DamageRecord damage = new DamageRecord(sent.log(), sent.frames(), roster, SECOND);
  private final Frame key = sent.inOrder().get(0);
  private final int inKey = (int) key.lastPacket();

  @Test
  void aLostKeyFrameDamagesAllThatDependOnIt() {
    closeWholeClip();
    hear(report(1, inKey));

    assertThat(damagedFrames()).isEqualTo(FIRST_KEY_WEIGHT);
  }

  @Test
  void aLostFrameThatNoneRefersToDamagesOnlyItself() {
    Frame spare = sent.inOrder().stream().filter(each -> !each.isReference()).findAny().get();
    closeWholeClip();
    hear(report(1, (int) spare.lastPacket()));

    assertThat(damagedFrames()).isEqualTo(1);
  }

  @Test
  void damageIsFollowedIntoAWindowOnWhichTheReceiverSaidNothing() {
    long cut = sent.inOrder().get(3).firstPacket();
    damage.handleWindow(0, cut, 0);
    hear(report(1, inKey));
    damage.handleWindow(cut, sent.log().end(), 0);

    assertThat(damagedFrames()).isEqualTo(FIRST_KEY_WEIGHT);
    assertThat(damage.settledWindows()).map(WindowDamage::damagedFrames).startsWith(3.0);
  }

  @Test
  void parityCountsAsARepairUntilAReportSaysOtherwise() {
    closeWholeClip();
    hear(report(1, inKey));
    hear(report(2, inKey));
    damage.handleParity(new long[] {inKey}, inKey, inKey);
    hear(report(2, inKey));

    assertThat(damagedFrames()).isEqualTo(FIRST_KEY_WEIGHT / 2.0);
  }

  @Test
  void aReportFromBeforeTheParityDoesNotUndoTheRepair() {
    closeWholeClip();
    hear(report(1, inKey));
    damage.handleParity(new long[] {inKey}, inKey, inKey);
    damage.handleAnswer(report(1, inKey), false);

    assertThat(damagedFrames()).isZero();
  }

  @Test
  void knowsTheLatestReferenceFrameThatDamageHasReached() {
    closeWholeClip();
    hear(report(1, inKey));
    assertThat(damage.damagedReferenceTs()).isEqualTo(-1);

    damage.confirmLoss(1, inKey);
    assertThat(damage.damagedReferenceTs()).isEqualTo(key.firstPacket());

    damage.settle(3 * SECOND);
    assertThat(damage.damagedReferenceTs()).isGreaterThan(key.lastPacket());
  }

  @Test
  void silentReceiversCountAsIntact() {
    for (int receiver = 2; receiver <= 4; receiver++) {
      roster.heard(report(receiver), 0);
    }
    closeWholeClip();
    hear(report(1, inKey));

    assertThat(damagedFrames()).isEqualTo(FIRST_KEY_WEIGHT / 4.0);
  }

  @Test
  void aWindowIsNotSettledWhilePollsStillReachIt() {
    closeWholeClip();
    hear(report(1, inKey));

    damage.settle(2 * SECOND);

    assertThat(damage.settledWindows()).isEmpty();
  }

  @Test
  void onlyALossThatItsReceiverConfirmedIsGivenAsCertain() {
    closeWholeClip();
    hear(report(1, inKey));
    damage.confirmLoss(2, inKey);
    damage.settle(3 * SECOND);

    assertThat(damage.confirmedLosses(1)).isEmpty();
    assertThat(damage.confirmedLosses(2)).containsExactly(key.id());
  }

  @Test
  void endlessNewReceiversPushOutThoseNotHeardForLongest() {
    for (int receiver = 0; receiver < 5000; receiver++) {
      damage.confirmLoss(receiver, inKey);
    }

    assertThat(damage.confirmedLosses(0)).isEmpty();
    assertThat(damage.confirmedLosses(4999)).isNotEmpty();
  }

  private void closeWholeClip() {
    damage.handleWindow(0, sent.log().end(), 0);
  }

  private void hear(Report report) {
    roster.heard(report, 0);
    damage.handleAnswer(report, true);
  }

  private double damagedFrames() {
    damage.settle(3 * SECOND);
    return damage.settledWindows().stream().mapToDouble(WindowDamage::damagedFrames).sum();
  }
}
