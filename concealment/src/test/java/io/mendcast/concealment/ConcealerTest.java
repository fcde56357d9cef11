package io.mendcast.concealment;

import static io.mendcast.codec.ts.TsFramer.PACKET_BYTES;
import static io.mendcast.concealment.TestStream.AUDIO;
import static io.mendcast.concealment.TestStream.NANOS_PER_PACKET;
import static io.mendcast.concealment.TestStream.VIDEO;
import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.collect.Iterables;
import com.google.common.primitives.Bytes;
import io.mendcast.codec.StreamIndex;
import io.mendcast.codec.frames.Frame;
import io.mendcast.codec.ts.TsFramer;
import io.mendcast.codec.ts.TsPacket;
import io.mendcast.concealment.TestStream.Unit;
import io.mendcast.concealment.pes.Mending;
import io.mendcast.testkit.Needs;
import io.mendcast.testkit.Slow;
import java.io.ByteArrayOutputStream;
import java.io.File;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** What holds for the transport stream, whatever it carries. */
class ConcealerTest {
  private final List<String> notices = new ArrayList<>();
  private final Mending mending = new Mending(Mending.MotionSources.ALL, () -> false, notices::add);
  private final ByteArrayOutputStream output = new ByteArrayOutputStream();
  private final Concealer concealer = new Concealer(mending, output::writeBytes);

  @ParameterizedTest
  @ValueSource(strings = {"cabac", "cavlc", "interlaced", "hevc", "mpeg2"})
  void withoutLossEachPacketPassesAtOnceAndUnchanged(String name) {
    TestStream stream = TestStream.named(name);
    List<byte[]> payloads = stream.payloads(new BitSet());

    for (int i = 0; i < payloads.size(); i++) {
      concealer.play(payloads.get(i), payloads.subList(i + 1, payloads.size()), 0);
      assertThat(output.size()).isEqualTo((i + 1) * PACKET_BYTES);
    }

    assertThat(output.toByteArray()).isEqualTo(stream.bytes());
    assertThat(mending.totals()).isEqualTo(new Mending.Totals(0, 0, 0));
  }

  @Test
  @Slow
  void realStreamsPassUnchangedEvenIfTheyWereDamagedAtTheSource() throws IOException {
    for (File file : Needs.media("ts").toFile().listFiles()) {
      ByteArrayOutputStream clean = new ByteArrayOutputStream();
      TsFramer framer = new TsFramer((bytes, at) -> clean.write(bytes, at, PACKET_BYTES));
      byte[] content = Files.readAllBytes(file.toPath());
      framer.accept(content, 0, content.length);
      TestStream stream = new TestStream(clean.toByteArray());

      assertThat(Arrays.mismatch(stream.concealed(new BitSet()).bytes(), stream.bytes()))
          .as(file.getName())
          .isEqualTo(-1);
    }
  }

  @Test
  void whatWasHeldForAHoleGoesOutUnchangedAsSoonAsRepairFillsIt() {
    TestStream stream = TestStream.named("cabac");
    int start = stream.units(VIDEO).get(16).start();
    List<byte[]> payloads = stream.payloads(stream.inFrame(16, 5));

    play(payloads, 0, start + 2, NANOS_PER_PACKET);
    assertThat(output.size()).isEqualTo(start * PACKET_BYTES);
    payloads.set(start + 5, stream.packet(start + 5));
    play(payloads, start + 2, start + 3, NANOS_PER_PACKET);
    assertThat(output.size()).isEqualTo((start + 3) * PACKET_BYTES);
    play(payloads, start + 3, payloads.size(), NANOS_PER_PACKET);

    assertThat(output.toByteArray()).isEqualTo(stream.bytes());
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void aWholeFrameDoesNotWaitForAHoleThatFollowsIt(boolean statesLengths) {
    TestStream plain = TestStream.named("cabac");
    TestStream stream = statesLengths ? plain.withStatedLengths() : plain;
    int next = stream.units(VIDEO).get(17).start();

    play(stream.payloads(stream.inFrame(17, 0)), 0, next, 0);

    assertThat(output.size()).isEqualTo(next * PACKET_BYTES);
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void aRenumberedFrameDoesNotWaitForTheNextToBegin(boolean statesLengths) {
    TestStream plain = TestStream.named("cabac");
    TestStream stream = statesLengths ? plain.withStatedLengths() : plain;
    List<byte[]> payloads = stream.payloads(stream.inFrame(16, 5));

    // The key frame is mended, so those after it are rewritten. Frame 20 has not been sent yet.
    int sent = stream.units(VIDEO).get(20).start();
    play(payloads.subList(0, sent), 0, sent, 0);

    List<Unit> frames = new TestStream(output.toByteArray()).units(VIDEO);
    assertThat(frames).hasSize(20);
    assertThat(frames.get(19).payload()).isNotEqualTo(stream.units(VIDEO).get(19).payload());
  }

  @Test
  void aFrameOfSoundWhoseEndIsLostIsNotCompletedByAnother() {
    TestStream stream = TestStream.named("cabac");
    List<Unit> sound = stream.units(AUDIO);
    // The last frame of a packet now goes on for 8 bytes in the next, whose start is lost.
    int last = sound.get(2).start() - 1;
    List<byte[]> payloads = stream.payloads(new BitSet());
    while (stream.pid(last) != AUDIO) {
      last--;
    }
    int header = TsPacket.payloadStart(payloads.get(sound.get(1).start()), 0);
    ByteBuffer.wrap(payloads.get(sound.get(1).start()))
        .putShort(header + 4, (short) (sound.get(1).bytes().length - 6 - 8));
    byte[] end = payloads.get(last);
    int from = TsPacket.payloadStart(end, 0);
    System.arraycopy(end, from, end, from + 8, PACKET_BYTES - from - 8);
    end[4] += 8;
    payloads.set(sound.get(2).start(), Concealer.HOLE);

    play(payloads, 0, payloads.size(), 0);

    assertThat(new TestStream(output.toByteArray()).unitsThatSeemWhole(AUDIO))
        .extracting(Unit::pts)
        .contains(sound.get(0).pts(), sound.get(3).pts())
        .doesNotContain(sound.get(1).pts());
  }

  @Test
  void aKeyFrameThatWasCompletedFromTheFrameBeforeIsNoPlaceToStart() {
    TestStream stream = TestStream.named("cabac");

    TestStream concealed = stream.concealed(stream.inFrame(16, 5));

    assertThat(StreamIndex.of(concealed.bytes()).frames())
        .filteredOn(Frame::isKey)
        .extracting(Frame::id)
        .contains(0L, 32L)
        .doesNotContain(16L);
  }

  @Test
  void aHoleBeyondAStatedLengthThatIsTooShortIsConcealed() {
    TestStream stream = TestStream.named("cabac");
    for (Unit unit : stream.units(VIDEO)) {
      int header = TsPacket.payloadStart(stream.bytes(), unit.start() * PACKET_BYTES);
      ByteBuffer.wrap(stream.bytes()).putShort(header + 4, (short) 300);
    }

    stream.concealed(stream.inFrame(16, 5), mending);

    assertThat(mending.totals()).isEqualTo(new Mending.Totals(1, 0, 0));
  }

  @Test
  void aMendedFrameGoesOutWhenItsLastPacketIsDue() {
    TestStream stream = TestStream.named("cabac");
    int next = stream.units(VIDEO).get(17).start();

    play(stream.payloads(stream.inFrame(16, 5)), 0, next, NANOS_PER_PACKET);

    assertThat(new TestStream(output.toByteArray()).units(VIDEO)).hasSize(17);
    assertThat(mending.totals().framesConcealed()).isEqualTo(1);
  }

  @Test
  void framesLostInAnOutageGetStandInsIfTheFrameBeforeStatesItsLength() {
    TestStream stream = TestStream.named("cavlc");
    TestStream.Unit before = stream.units(VIDEO).get(4);
    int header = TsPacket.payloadStart(stream.bytes(), before.start() * PACKET_BYTES);
    ByteBuffer.wrap(stream.bytes()).putShort(header + 4, (short) (before.bytes().length - 6));
    BitSet lost = stream.frames(5, 10);
    List<byte[]> payloads = stream.payloads(lost);

    // Nothing has come after that frame when it is played, so no hole is in sight.
    play(payloads.subList(0, lost.nextSetBit(0)), 0, lost.nextSetBit(0), 0);
    play(payloads, lost.nextSetBit(0), payloads.size(), 0);

    assertThat(mending.totals()).isEqualTo(new Mending.Totals(0, 5, 0));
    assertThat(new TestStream(output.toByteArray()).videoTimes()).isEqualTo(stream.videoTimes());
  }

  @Test
  void aFrameThatTakesTooLongToArriveKeepsItsHoleAndHoldsNothingUp() {
    TestStream stream = TestStream.named("cabac");
    BitSet lost = stream.inFrame(16, 5);

    play(stream.payloads(lost), 0, stream.packets(), 200_000_000);

    assertThat(output.toByteArray()).isEqualTo(stream.without(lost).bytes());
    assertThat(mending.totals()).isEqualTo(new Mending.Totals(0, 0, 1));
    assertThat(notices).singleElement().asString().contains("over 300 ms to arrive");
  }

  @Test
  void aHostThatIsTooSlowSaysSoOnceAndOnlyIfThereIsAHole() {
    TestStream stream = TestStream.named("cabac");
    Mending late = new Mending(Mending.MotionSources.ALL, () -> true, notices::add);
    stream.concealed(new BitSet(), late);
    assertThat(notices).isEmpty();

    stream.concealed(stream.randomLosses(1), late);

    assertThat(late.totals().framesUnconcealed()).isGreaterThan(1);
    assertThat(notices).singleElement().asString().contains("too little time");
  }

  @ParameterizedTest
  @ValueSource(strings = {"cabac", "cavlc", "mpeg2"})
  void theOutputIsAValidTransportStreamWhateverIsLost(String name) {
    TestStream stream = TestStream.named(name);
    for (int seed = 0; seed < 10; seed++) {
      stream.concealed(stream.randomLosses(seed)).assertValid();
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"cabac", "mpeg2"})
  void audioKeepsItsWholeFramesAndNoOthers(String name) {
    TestStream stream = TestStream.named(name);
    Unit damaged = stream.units(AUDIO).get(2);
    BitSet lost = new BitSet();
    lost.set(damaged.start() + 2);

    List<ByteBuffer> sent = audioFrames(stream);
    List<ByteBuffer> kept = audioFrames(stream.concealed(lost));

    assertThat(sent).containsSubsequence(kept);
    assertThat(sent.size() - kept.size()).isBetween(1, 4);
  }

  @Test
  void pcrsStayWithinATenthOfASecondAcrossAGap() {
    TestStream stream = TestStream.named("cavlc");
    TestStream concealed = stream.concealed(stream.frames(18, 28));

    long[] pcrs =
        IntStream.range(0, concealed.packets())
            .mapToLong(i -> TsPacket.pcr(concealed.packet(i), 0))
            .filter(pcr -> pcr >= 0)
            .toArray();

    assertThat(IntStream.range(1, pcrs.length).mapToObj(i -> pcrs[i] - pcrs[i - 1]))
        .isNotEmpty()
        .allMatch(step -> step > 0 && step <= 2_700_000);
  }

  @Test
  void interlaceIsNamedOnceAndItsPicturesAreLeftAlone() {
    TestStream stream = TestStream.named("interlaced");
    BitSet lost = stream.inFrame(1, 1);

    TestStream concealed = stream.concealed(lost, mending);

    assertThat(notices).singleElement().asString().contains("interlace");
    assertThat(concealed.unitsThatSeemWhole(VIDEO))
        .extracting(Unit::pts)
        .hasSize(stream.units(VIDEO).size() - 1)
        .doesNotContain(stream.units(VIDEO).get(1).pts());
    assertThat(mending.totals()).isEqualTo(new Mending.Totals(0, 0, 1));
  }

  @Test
  void aScrambledStreamPassesUntouched() {
    TestStream stream = TestStream.named("cabac");
    BitSet lost = stream.randomLosses(1);
    for (int i = 0; i < stream.packets(); i++) {
      boolean secret = stream.pid(i) == VIDEO || stream.pid(i) == AUDIO;
      stream.bytes()[i * PACKET_BYTES + 3] |= (byte) (secret ? 0x80 : 0);
    }

    assertThat(stream.concealed(lost, mending).bytes()).isEqualTo(stream.without(lost).bytes());
    assertThat(notices).singleElement().asString().contains("scrambled");
  }

  @Test
  void aDamagedPesPacketThatNeverEndsIsNotKeptForEver() {
    TestStream stream = TestStream.named("cabac");
    int start = stream.units(VIDEO).get(16).start();
    play(stream.payloads(stream.inFrame(16, 3)), 0, start + 4, 0);

    for (int i = 0; i < 30_000; i++) {
      byte[] more = stream.packet(start + 4);
      TsPacket.setContinuity(more, 0, i);
      concealer.play(more, List.of(), 0);
    }

    assertThat(new TestStream(output.toByteArray()).units(VIDEO)).hasSize(17);
    assertThat(notices).singleElement().asString().contains("over 4 MB");
  }

  private void play(List<byte[]> payloads, int from, int to, long nanosPerPacket) {
    for (int i = from; i < to; i++) {
      if (payloads.get(i).length == 0) {
        concealer.gap();
      } else {
        concealer.play(
            payloads.get(i), payloads.subList(i + 1, payloads.size()), i * nanosPerPacket);
      }
    }
  }

  /** Cuts ADTS by the length in its header, and MPEG audio at its one size, 16 kbit/s at 16 kHz. */
  private static List<ByteBuffer> audioFrames(TestStream stream) {
    byte[] all =
        Bytes.concat(stream.units(AUDIO).stream().map(Unit::payload).toArray(byte[][]::new));
    List<ByteBuffer> frames = new ArrayList<>();
    for (int at = 0; at < all.length; at += Iterables.getLast(frames).remaining()) {
      boolean adts = (all[at + 1] & 6) == 0;
      frames.add(ByteBuffer.wrap(all, at, adts ? TsPacket.uint16(all, at + 4) >> 5 : 144));
    }
    return frames;
  }
}
