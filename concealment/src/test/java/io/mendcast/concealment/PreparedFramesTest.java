package io.mendcast.concealment;

import static io.mendcast.concealment.TestStream.VIDEO;
import static org.assertj.core.api.Assertions.assertThat;

import io.mendcast.concealment.pes.Mending;
import java.io.ByteArrayOutputStream;
import java.nio.ByteBuffer;
import java.util.BitSet;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** One concealer runs ahead, and the one that plays takes what that has ready. */
class PreparedFramesTest {
  private TestStream stream = TestStream.named("cabac");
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

  @ParameterizedTest
  @ValueSource(strings = {"cabac", "cavlc", "interlaced", "hevc", "mpeg2"})
  void whenItIsLateNoDamagedFrameSeemsWhole(String name) {
    TestStream plain = TestStream.named(name);
    for (int seed = 0; seed < 10; seed++) {
      stream = seed % 2 == 0 ? plain : plain.withStatedLengths();
      BitSet lost = stream.randomLosses(seed);
      prepare(lost, true);

      assertThat(payloads(play(lost).unitsThatSeemWhole(VIDEO)))
          .isSubsetOf(payloads(stream.units(VIDEO)))
          .containsAll(payloads(stream.without(lost).unitsThatSeemWhole(VIDEO)));
    }
    assertThat(played.totals().framesUnconcealed()).isPositive();
  }

  @Test
  void whenItIsLateAFrameThatWasLostWholeLeavesAJumpInTheCounters() {
    TestStream output = play(stream.frames(20, 21));

    assertThat(output.unitsThatSeemWhole(VIDEO)).hasSize(output.units(VIDEO).size() - 1);
  }

  @Test
  void aPictureThatIsReadyOnlyAfterItsLastByteStillGoesOutBeforeTheNext() {
    BitSet lost = stream.inFrame(16, 5);
    List<byte[]> payloads = stream.payloads(lost);
    ByteArrayOutputStream output = new ByteArrayOutputStream();
    Concealer playing = Concealer.using(prepared, played, output::writeBytes);
    int next = stream.units(VIDEO).get(17).start();

    feed(playing, payloads, 0, next);
    prepare(lost, false);
    feed(playing, payloads, next, payloads.size());

    new TestStream(output.toByteArray()).assertValid();
    assertThat(played.totals()).isEqualTo(new Mending.Totals(1, 0, 0));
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
    assertThat(played.totals().framesReplaced()).isEqualTo(2);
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
    feed(concealer, stream.payloads(lost), 0, stream.packets());
    concealer.flush();
  }

  private static void feed(Concealer concealer, List<byte[]> payloads, int from, int to) {
    for (int i = from; i < to; i++) {
      if (payloads.get(i).length == 0) {
        concealer.gap();
      } else {
        concealer.play(payloads.get(i), payloads.subList(i + 1, payloads.size()), 0);
      }
    }
  }

  private static List<ByteBuffer> payloads(List<TestStream.Unit> units) {
    return units.stream().map(unit -> ByteBuffer.wrap(unit.payload())).toList();
  }
}
