package io.mendcast.concealment;

import static io.mendcast.concealment.TestStream.VIDEO;
import static org.assertj.core.api.Assertions.assertThat;

import io.mendcast.concealment.pes.Mending;
import java.io.ByteArrayOutputStream;
import java.util.BitSet;
import java.util.List;
import org.junit.jupiter.api.Test;

/** One concealer runs ahead, and the one that plays takes what that has ready. */
class PreparedFramesTest {
  private final TestStream stream = TestStream.named("cabac");
  private final PreparedFrames prepared = new PreparedFrames();
  private final Mending played = new Mending(Mending.MotionSources.ALL);

  @Test
  void inTimeTheOutputIsThatOfOneConcealerThatDoesAll() {
    BitSet lost = stream.randomLosses(3);
    Mending alone = new Mending(Mending.MotionSources.ALL);

    prepare(lost, false);

    assertThat(play(lost).bytes()).isEqualTo(stream.concealed(lost, alone).bytes());
    assertThat(played.totals()).isEqualTo(alone.totals());
    assertThat(played.totals().framesConcealed()).isPositive();
  }

  @Test
  void whenItIsLateTheHoleGoesOutInAValidStream() {
    BitSet lost = stream.inFrame(16, 5);

    prepare(lost, true);
    TestStream output = play(lost);

    output.assertValid();
    assertThat(output.units(VIDEO).get(16).bytes())
        .isEqualTo(stream.without(lost).units(VIDEO).get(16).bytes());
    assertThat(played.totals()).isEqualTo(new Mending.Totals(0, 0, 1));
  }

  @Test
  void aFrameThatIsRepairedAfterItWasPreparedGoesOutAsItWasSent() {
    prepare(stream.inFrame(16, 5), false);

    assertThat(play(new BitSet()).bytes()).isEqualTo(stream.bytes());
  }

  @Test
  void aHoleThatRepairHasShortenedTakesOnlyTheFramesThatItStillTouches() {
    prepare(stream.frames(20, 24), false);

    TestStream output = play(stream.frames(22, 24));

    output.assertValid();
    assertThat(output.videoTimes()).isEqualTo(stream.videoTimes());
    assertThat(output.units(VIDEO).get(20).bytes()).isEqualTo(stream.units(VIDEO).get(20).bytes());
    // Playout cannot tell that frame 21 ended where the hole begins, so its stand-in is used too.
    assertThat(played.totals().framesReplaced()).isEqualTo(3);
  }

  @Test
  void aFrameThatWasNotNeededIsNotUsedWhenItsTimeComesAgain() {
    BitSet lost = stream.inFrame(16, 5);
    prepare(lost, false);
    play(new BitSet());

    play(lost);

    assertThat(played.totals()).isEqualTo(new Mending.Totals(0, 0, 1));
  }

  private void prepare(BitSet lost, boolean late) {
    Mending mending = new Mending(Mending.MotionSources.ALL, () -> late, notice -> {});
    feed(Concealer.preparing(prepared, mending), lost);
  }

  private TestStream play(BitSet lost) {
    ByteArrayOutputStream output = new ByteArrayOutputStream();
    feed(Concealer.using(prepared, played, output::writeBytes), lost);
    return new TestStream(output.toByteArray());
  }

  private void feed(Concealer concealer, BitSet lost) {
    List<byte[]> payloads = stream.payloads(lost);
    for (int i = 0; i < payloads.size(); i++) {
      if (lost.get(i)) {
        concealer.gap();
      } else {
        concealer.play(payloads.get(i), payloads.subList(i + 1, payloads.size()), 0);
      }
    }
    concealer.flush();
  }
}
