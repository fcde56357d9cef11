package io.mendcast.codec.hevc;

import static org.assertj.core.api.Assertions.assertThat;

import io.mendcast.codec.BitWriter;
import io.mendcast.codec.Samples;
import io.mendcast.codec.StreamIndex;
import io.mendcast.codec.TsWriter;
import io.mendcast.codec.frames.Frame;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** What x265 never writes, so that the ffmpeg judge cannot cover it. */
class HevcParserTest {
  private static final int TRAIL = 1;
  private static final int RASL = 8;
  private static final int BLA = 16;
  private static final int IDR = 19;
  private static final int CRA = 21;

  private final List<byte[]> units = new ArrayList<>();

  /** Four tree blocks a picture, 8-bit order counts, long-term pictures and dependent slices. */
  @BeforeEach
  void startWithAnIdr() {
    BitWriter sps = nal(33).bits(8, 1).bits(48, -1).bits(48, -1).ue(0, 1, 32, 32).flag(false);
    sps.ue(0, 0, 4).flag(false).ue(4, 2, 0, 0, 1, 0, 0, 0, 0).bits(4, 0).ue(0).flag(true).ue(0);
    units.add(sps.unit());
    units.add(nal(34).ue(0, 0).flag(true).bits(4, 0).unit());
    units.add(nal(IDR).bits(2, 2).ue(0, 2).unit());
  }

  @Test
  void aPictureThatIsOnlyKeptIsNoReference() {
    picture(TRAIL, 1, 1);
    units.add(firstSlice(TRAIL, 1, 2).ue(2, 0, 0).flag(false).ue(0).flag(true).ue(0).unit());
    picture(TRAIL, 3, 2);
    assertThat(frame(2).references()).containsExactly(0);
    assertThat(frame(3).references()).containsExactly(1);
  }

  @Test
  void findsALongTermPictureByTheLowBitsOfItsOrder() {
    units.add(firstSlice(TRAIL, 1, 9).ue(0, 0, 1).bits(8, 0).flag(true).flag(false).unit());
    assertThat(frame(1).references()).containsExactly(0);
  }

  @Test
  void leadingPicturesReachBackOverACra() {
    assertThat(leadingReferences(CRA)).containsExactly(0);
  }

  @Test
  void leadingPicturesDoNotReachBackOverABla() {
    assertThat(leadingReferences(BLA)).isEmpty();
  }

  @Test
  void anEndOfSequenceMakesACraABla() {
    units.add(nal(36).unit());
    assertThat(leadingReferences(CRA)).isEmpty();
  }

  @Test
  void laterSlicesAndTilesJoinThePictureAndMayMakeItPredicted() {
    units.add(firstSlice(TRAIL, 2, 1).ue(1, 0, 0).flag(true).ue(0).unit());
    units.add(nal(TRAIL).flag(false).ue(0).flag(true).bits(2, 1).unit());
    BitWriter third = nal(TRAIL).flag(false).ue(0).flag(false).bits(2, 2).ue(1).bits(8, 1);
    units.add(third.flag(false).ue(1, 0, 0).flag(true).ue(0).unit());
    assertThat(Samples.weights(index())).isEqualTo("I2 P1");
    assertThat(frame(1).lastPacket() - frame(1).firstPacket()).isEqualTo(2);
  }

  @Test
  void intraRefreshWashesDamageOut() {
    units.add(nal(39).bits(16, 0x0601).ue(3).bits(2, 2).unit());
    for (int order = 1; order <= 4; order++) {
      picture(TRAIL, order, 1);
    }
    assertThat(frame(1).references()).isEmpty();
    assertThat(frame(2).fadingReferences()).containsExactly(0);
    assertThat(frame(3).fadingReferences()).isEmpty();
  }

  private long[] leadingReferences(int entryType) {
    units.add(firstSlice(entryType, 2, 4).ue(1, 0, 3).flag(false).ue(0).unit());
    picture(RASL, 2, 2);
    assertThat(frame(1).isKey()).isTrue();
    return frame(2).references();
  }

  private void picture(int nalType, int order, int distanceBack) {
    units.add(firstSlice(nalType, 1, order).ue(1, 0, distanceBack - 1).flag(true).ue(0).unit());
  }

  /** Writes a header up to its own short-term reference picture set. */
  private static BitWriter firstSlice(int nalType, int sliceType, int order) {
    BitWriter slice = nal(nalType).flag(true).bits(nalType >= BLA ? 1 : 0, 0);
    return slice.ue(0, sliceType).bits(8, order).flag(false);
  }

  private static BitWriter nal(int type) {
    return new BitWriter().bits(16, type << 9 | 1);
  }

  private StreamIndex index() {
    return StreamIndex.of(Samples.wrapUnits(TsWriter.HEVC, units));
  }

  private Frame frame(int id) {
    return index().frames().get(id);
  }
}
