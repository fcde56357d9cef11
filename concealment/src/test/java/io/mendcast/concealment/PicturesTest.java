package io.mendcast.concealment;

import static io.mendcast.concealment.TestStream.VIDEO;
import static org.assertj.core.api.Assertions.assertThat;

import io.mendcast.codec.frames.StartCodes;
import io.mendcast.codec.h264.H264CodedSlice;
import io.mendcast.codec.h264.H264PictureHeader;
import io.mendcast.codec.h264.H264References;
import io.mendcast.codec.h264.H264Units;
import io.mendcast.codec.h264.data.PictureMotion;
import io.mendcast.codec.h264.data.SliceReader;
import io.mendcast.codec.h264.data.SliceReferences;
import io.mendcast.codec.mpeg2.Mpeg2PictureHeader;
import io.mendcast.codec.mpeg2.Mpeg2SliceReader;
import io.mendcast.codec.mpeg2.Mpeg2Units;
import io.mendcast.codec.ts.TsPacket;
import io.mendcast.concealment.pes.Mending;
import io.mendcast.testkit.Slow;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.Objects;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** What the mended frames hold, as the project's own parsers read them. */
class PicturesTest {
  private final Mending mending = new Mending(Mending.MotionSources.ALL);

  @ParameterizedTest
  @ValueSource(strings = {"cabac", "cavlc", "hevc", "mpeg2"})
  void anyFrameThatIsLostWholeGetsAStandInWithItsTime(String name) {
    TestStream stream = TestStream.named(name);
    for (int frame = 2; frame < 40; frame++) {
      TestStream concealed = stream.concealed(stream.frames(frame, frame + 1), mending);

      assertThat(concealed.videoTimes()).as("frame %d", frame).isEqualTo(stream.videoTimes());
    }
    assertThat(mending.totals().framesReplaced()).isEqualTo(38);
  }

  @Test
  void anHevcFrameThatFallsShortOfItsStatedLengthGetsAStandIn() {
    TestStream unstated = TestStream.named("hevc");
    TestStream stated = new TestStream(unstated.bytes().clone());
    List<TestStream.Unit> frames = stated.units(TestStream.VIDEO);
    for (TestStream.Unit frame : frames) {
      int header = TsPacket.payloadStart(stated.bytes(), frame.start() * 188);
      ByteBuffer.wrap(stated.bytes()).putShort(header + 4, (short) (frame.bytes().length - 6));
    }
    int frame = 2;
    while (frames.get(frame).bytes().length < 184) {
      frame++;
    }
    Mending withoutLength = new Mending(Mending.MotionSources.ALL);

    TestStream concealed = stated.concealed(stated.inFrame(frame, 1), mending);
    unstated.concealed(unstated.inFrame(frame, 1), withoutLength);

    assertThat(concealed.videoTimes()).isEqualTo(stated.videoTimes());
    assertThat(mending.totals().framesReplaced()).isEqualTo(1);
    assertThat(withoutLength.totals().framesReplaced()).isZero();
  }

  @ParameterizedTest
  @ValueSource(strings = {"cabac", "cavlc"})
  @Slow
  void everyH264FrameIsFullAndNamesOnlyReferencesThatAreThere(String name) {
    TestStream stream = TestStream.named(name);
    for (int seed = 0; seed < 20; seed++) {
      TestStream concealed = stream.concealed(stream.randomLosses(seed));

      assertThat(concealed.videoTimes()).as("seed %d", seed).isEqualTo(stream.videoTimes());
      H264References references = new H264References();
      for (List<H264CodedSlice> frame : h264Frames(concealed)) {
        H264PictureHeader header = frame.get(0).picture();
        assertThat(header.isIdr() ? 0 : references.missingBefore(header)).isZero();
        references.advance(frame);
        assertThat(read(frame).count()).isEqualTo(11 * 9);
      }
      assertThat(references.faults()).as("seed %d", seed).isZero();
    }
  }

  @Test
  void theMacroblocksThatArrivedAreKept() {
    TestStream stream = TestStream.named("cabac");
    List<H264CodedSlice> mended = h264Frames(stream.concealed(stream.inFrame(17, 2))).get(17);

    PictureMotion sent = read(h264Frames(stream).get(17));
    PictureMotion kept = read(mended);

    assertThat(mended).hasSize(2);
    assertThat(mended.get(1).firstMacroblock()).isPositive();
    for (int i = 0; i < mended.get(1).firstMacroblock(); i++) {
      assertThat(kept.codedBits(i)).isEqualTo(sent.codedBits(i));
    }
  }

  @Test
  void aDamagedIdrBecomesAnOrdinaryPictureAndTheOrderRunsOnUntilTheNext() {
    TestStream stream = TestStream.named("cabac");
    TestStream concealed = stream.concealed(stream.inFrame(16, 5));
    List<List<H264CodedSlice>> frames = h264Frames(concealed);

    H264PictureHeader replaced = frames.get(16).get(0).picture();
    assertThat(replaced.isIdr() || replaced.isRestart()).isFalse();
    assertThat(replaced.orderLsb()).isEqualTo(2 * 16 % replaced.orderRange());
    for (int frame = 32; frame < frames.size(); frame++) {
      assertThat(concealed.units(VIDEO).get(frame).payload())
          .isEqualTo(stream.units(VIDEO).get(frame).payload());
    }
  }

  @Test
  void everyRowOfAnMpeg2FrameIsThere() {
    TestStream stream = TestStream.named("mpeg2");
    for (int seed = 0; seed < 20; seed++) {
      TestStream concealed = stream.concealed(stream.randomLosses(seed));

      assertThat(concealed.videoTimes()).as("seed %d", seed).isEqualTo(stream.videoTimes());
      Mpeg2Units reader = new Mpeg2Units();
      for (TestStream.Unit frame : concealed.units(VIDEO)) {
        Mpeg2PictureHeader header = null;
        int next = 0;
        for (byte[] unit : StartCodes.split(frame.payload())) {
          header = header == null ? reader.read(unit) : header;
          if (Mpeg2Units.isSlice(unit)) {
            Mpeg2SliceReader slice = new Mpeg2SliceReader(unit, header);
            assertThat(slice.isComplete() && slice.first() == next).isTrue();
            next += slice.macroblocks().size();
          }
        }
        assertThat(next).isEqualTo(11 * 9);
      }
    }
  }

  private static List<List<H264CodedSlice>> h264Frames(TestStream stream) {
    H264Units reader = new H264Units();
    return stream.units(VIDEO).stream()
        .map(
            pes ->
                StartCodes.split(pes.payload()).stream()
                    .map(reader::read)
                    .filter(Objects::nonNull)
                    .toList())
        .toList();
  }

  private static PictureMotion read(List<H264CodedSlice> slices) {
    PictureMotion motion = new PictureMotion(11, 9);
    for (H264CodedSlice slice : slices) {
      assertThat(slice.read(SliceReferences.UNKNOWN, motion).ending())
          .isEqualTo(SliceReader.Ending.STOP_BIT);
    }
    return motion;
  }
}
