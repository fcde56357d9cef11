package io.mendcast.codec.ts;

import static io.mendcast.codec.ts.TsFramer.PACKET_BYTES;
import static org.assertj.core.api.Assertions.assertThat;

import io.mendcast.codec.StreamIndex;
import java.io.ByteArrayOutputStream;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import java.util.SplittableRandom;
import org.junit.jupiter.api.Test;

class TsMuxerTest {
  private static final int VIDEO = 0x100;
  private static final int SOUND = 0x101;

  private final TsMuxer writer = new TsMuxer(0x1B, new TsMuxer.Sound(0x0F, 0xC0, ""));

  @Test
  void tracksThatComeLaterAreListedInANewVersionOfTheTable() {
    TsMuxer.Sound aac = new TsMuxer.Sound(0x0F, 0xC0, "");
    TrackEntry largest = new TrackEntry(0x15, "00".repeat(TsMuxer.DATA_ENTRY_BYTES - 5));
    writer.writeTables(0, true);
    byte[] before = writer.take();

    assertThat(writer.listTracks(aac, List.of())).isFalse();
    assertThat(writer.listTracks(aac, List.of(largest))).isTrue();
    writer.writeData(0, HexFormat.of().parseHex("000001fc00098480052100010001ff"), 9000);

    byte[] after = writer.take();
    ProgramTables tables = new ProgramTables(limit -> {}, () -> {});
    tables.accept(after, 0);
    tables.accept(after, 188);
    Program program = tables.programs().get(0);
    assertThat(tables.entryOf(program, program.streams().get(2))).isEqualTo(largest);
    assertThat(after[188 + 10]).as("the version").isNotEqualTo(before[188 + 10]);
    assertThat(TsPacket.pid(after, 376)).isEqualTo(program.streams().get(2).pid());
    assertThat(PesHeader.pts(after, TsPacket.payloadStart(after, 376), after.length))
        .isEqualTo(9000 + TsMuxer.DELAY_TICKS);
  }

  @Test
  void picturesOfEverySizeComeBackWithTheirTimesAndUnbrokenCounters() {
    List<byte[]> units = new ArrayList<>();
    for (int size = 1; size < 70_000; size += size < 400 ? 1 : 9_301) {
      byte[] unit = new byte[size];
      new SplittableRandom(size).nextBytes(unit);
      writer.writePicture(unit, 3000L * units.size(), false);
      writer.writeClock(3000L * units.size() + 1);
      units.add(unit);
    }

    List<byte[]> packets = pesPackets(writer.take(), VIDEO);
    assertThat(packets).hasSameSizeAs(units);
    for (int i = 0; i < units.size(); i++) {
      assertThat(payload(packets.get(i))).isEqualTo(units.get(i));
      assertThat(pts(packets.get(i))).isEqualTo(3000L * i + TsMuxer.DELAY_TICKS);
    }
  }

  @Test
  void theTablesNameBothStreamsAndComeBeforeKeyFramesAndTwiceASecond() {
    for (int frame = 0; frame < 30; frame++) {
      writer.writeTables(3000L * frame, frame == 5);
    }

    StreamIndex index = StreamIndex.of(writer.take());
    assertThat(index.programs()).singleElement().asString().contains("256", "257");
    assertThat(index.packetCount(0)).isEqualTo(4);
  }

  @Test
  void soundGoesInGroupsThatAGapEnds() {
    for (long ticks : new long[] {0, 1920, 3840, 5760, 9000, 10_920, 50_000}) {
      writer.addSound(new byte[100], ticks);
    }
    writer.writeClock(50_000);

    List<byte[]> groups = pesPackets(writer.take(), SOUND);
    assertThat(groups.stream().map(pes -> pts(pes) - TsMuxer.DELAY_TICKS))
        .containsExactly(0L, 5760L, 10_920L, 50_000L);
    assertThat(groups.stream().map(pes -> payload(pes).length)).containsExactly(300, 200, 100, 100);
  }

  @Test
  void aPictureThatIsTooLongToStateItsLengthEndsInStuffing() {
    for (int size = 70_000; size < 70_184; size++) {
      writer.writePicture(new byte[size], 0, false);
      byte[] ts = writer.take();
      assertThat(ts[ts.length - PACKET_BYTES + 3] & 0x20).as("at %d bytes", size).isNotZero();
    }
  }

  @Test
  void aReorderedPictureHasBothTimesAndItsDecodingTimeAsTheClock() {
    writer.writeReorderedPicture(new byte[10], 9000, 3000, false);
    byte[] ts = writer.take();
    byte[] pes = pesPackets(ts, VIDEO).get(0);

    assertThat(TsPacket.pcr(ts, 0)).isEqualTo(3000 * 300);
    assertThat(pts(pes)).isEqualTo(9000 + TsMuxer.DELAY_TICKS);
    assertThat(PesHeader.dts(pes, 0, pes.length)).isEqualTo(3000 + TsMuxer.DELAY_TICKS);
  }

  @Test
  void timesWrapAsTheStandardSays() {
    writer.writePicture(new byte[10], (1L << 33) + 5, true);
    byte[] ts = writer.take();

    assertThat(TsPacket.pcr(ts, 0)).isEqualTo(5 * 300);
    assertThat(pts(pesPackets(ts, VIDEO).get(0))).isEqualTo(5 + TsMuxer.DELAY_TICKS);
  }

  private static List<byte[]> pesPackets(byte[] ts, int pid) {
    List<ByteArrayOutputStream> packets = new ArrayList<>();
    int counter = 15;
    for (int at = 0; at < ts.length; at += PACKET_BYTES) {
      if (TsPacket.pid(ts, at) == pid) {
        counter = (counter + (TsPacket.hasPayload(ts, at) ? 1 : 0)) & 15;
        assertThat(TsPacket.continuity(ts, at)).isEqualTo(counter);
        if (TsPacket.startsUnit(ts, at)) {
          packets.add(new ByteArrayOutputStream());
        }
        int start = TsPacket.payloadStart(ts, at);
        if (start < at + PACKET_BYTES) {
          packets.get(packets.size() - 1).write(ts, start, at + PACKET_BYTES - start);
        }
      }
    }
    return packets.stream().map(ByteArrayOutputStream::toByteArray).toList();
  }

  private static byte[] payload(byte[] pes) {
    assertThat(TsPacket.uint16(pes, 4)).isEqualTo(pes.length - 6 > 0xFFFF ? 0 : pes.length - 6);
    return Arrays.copyOfRange(pes, PesHeader.length(pes, 0), pes.length);
  }

  private static long pts(byte[] pes) {
    return PesHeader.pts(pes, 0, pes.length);
  }
}
