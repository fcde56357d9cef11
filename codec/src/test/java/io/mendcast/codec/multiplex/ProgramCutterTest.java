package io.mendcast.codec.multiplex;

import static io.mendcast.codec.ts.TsFramer.PACKET_BYTES;
import static java.nio.charset.StandardCharsets.US_ASCII;
import static java.nio.charset.StandardCharsets.UTF_16BE;
import static org.assertj.core.api.Assertions.assertThat;

import io.mendcast.codec.TsWriter;
import io.mendcast.codec.multiplex.Services.Service;
import io.mendcast.codec.ts.SectionReader;
import io.mendcast.codec.ts.TsPacket;
import java.io.ByteArrayOutputStream;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class ProgramCutterTest {
  private static final int H264 = 0x1B;
  private static final int AAC = 0x0F;

  private final TsWriter multiplex = new TsWriter();
  private final List<byte[]> out = new ArrayList<>();

  @Test
  void keepsOneProgramFromItsFirstPacketWithTablesOfItsOwn() {
    multiplex.filler(0x200, 2).filler(0x100, 2);
    twoPrograms();
    names("One", "Two");
    multiplex.filler(0x100, 1).filler(0x200, 1).filler(0x201, 1).filler(TsPacket.NULL_PID, 1);

    cut("two");

    assertThat(pids()).containsExactly(0, 0x1001, 0x11, 0x200, 0x200, 0x200, 0x201);
    assertThat(bodies(0)).containsExactly("0002f001");
    assertThat(programsOfOutput()).endsWith("its programs are 2 \"Two\"");
  }

  @Test
  void aProgramThatComesLateGetsNothingOfWhatWasOnItsPidsBefore() {
    IntStream.range(0, 60).forEach(round -> multiplex.pat(1).pmt(1, H264, 0x200).filler(0x200, 5));
    twoPrograms();
    multiplex.filler(0x200, 1);

    cut("2");

    assertThat(packets(0x200)).hasSize(1);
  }

  @Test
  void takesItsShareOfAPmtPidAndOfAnotherProgramsClock() {
    multiplex.section(0, 0, 1, 0, 0, hex("0001e050 0002e050"));
    String longDescriptor = "80c8" + "00".repeat(200);
    for (int round = 0; round < 20; round++) {
      multiplex.section(0x50, 2, 1, 0, 0, hex("e100f000 1be100f000"));
      multiplex.section(0x50, 2, 2, 0, 0, hex("e100f000 0fe201f0ca" + longDescriptor));
      multiplex.pcr(0x100, round).filler(0x100, 3).filler(0x201, 1);
      multiplex.section(0, 0, 1, 0, 0, hex("0001e050 0002e050"));
    }

    cut("2");

    assertThat(sections(0x50)).hasSize(21).allMatch(pmt -> pmt[4] == 2 && pmt.length > 200);
    assertThat(packets(0x100)).hasSize(20).noneMatch(packet -> TsPacket.hasPayload(packet, 0));
    assertThat(TsPacket.pcr(packets(0x100).get(19), 0)).isEqualTo(19);
    assertThat(packets(0x50).stream().map(packet -> TsPacket.continuity(packet, 0)))
        .containsExactlyElementsOf(IntStream.range(0, 42).map(i -> i % 16).boxed().toList());
  }

  @Test
  void keepsItsOwnEventsAndKeysAndTheTime() {
    multiplex.pat(2).pmt(1, H264, 0x100);
    multiplex.section(0x1001, 2, 2, 0, 0, hex("fffff006 09040b00e300 1be200f006 09040b00e301"));
    multiplex.section(1, 1, 0xFFFF, 0, 0, hex("09040b00e400"));
    for (int table : new int[] {0x4E, 0x4F, 0x50, 0x60}) {
      multiplex.section(0x12, table, 1, 0, 0, new byte[300]);
      multiplex.section(0x12, table, 2, 0, 0, new byte[300]);
    }
    IntStream.of(0x10, 0x14, 0x300, 0x301, 0x302, 0x400).forEach(pid -> multiplex.filler(pid, 1));

    cut("2");
    assertThat(pids()).containsOnly(0, 0x1001, 1, 0x12, 0x14, 0x300, 0x301, 0x400);
    assertThat(sections(0x12).stream().map(eit -> eit[0] + " of " + eit[4]))
        .containsExactly("78 of 2", "80 of 2");

    cut("1");
    assertThat(pids()).as("a program in the clear").containsOnly(0, 0x1000, 0x12, 0x14);
  }

  @Test
  void followsNewPidsWithANewVersionThoughTheSourceKeepsItsOwn() {
    twoPrograms();
    multiplex.pmt(2, H264, 0x210).filler(0x200, 1).filler(0x210, 1).pat(2);

    cut("2");

    assertThat(pids()).contains(0x210).doesNotContain(0x200);
    assertThat(sections(0x1001).stream().map(pmt -> pmt[5] >> 1 & 31)).containsExactly(0, 1, 1);
  }

  @Test
  void followsANameToAnotherNumberAndAProgramToAnotherName() {
    twoPrograms();
    names("News", "Sport");
    multiplex.filler(0x100, 1).filler(0x200, 1);
    names("News at Ten", "Sport");
    multiplex.filler(0x100, 1).filler(0x200, 1);
    names("Sport", "News");
    multiplex.filler(0x100, 1).filler(0x200, 1);

    cut("News");

    assertThat(pids())
        .filteredOn(pid -> pid >> 8 == 1 || pid >> 8 == 2)
        .containsExactly(0x100, 0x100, 0x200);
    assertThat(programsOfOutput()).endsWith("are 2 \"News\"");
  }

  @Test
  void saysWhatThereIsInPlaceOfAProgram() {
    assertThat(cut("7").whyNotFound().orElseThrow()).startsWith("has no table of programs");
    multiplex.pat(3).pmt(2, H264, 0x200);
    names("One", "Two");
    String list = "; its programs are 1 \"One\", 2 \"Two\", 3";

    assertThat(cut("Four").whyNotFound()).contains("has no program \"Four\"" + list);
    assertThat(cut("3").whyNotFound()).contains("lists program 3, but does not carry it" + list);
    assertThat(out).isEmpty();

    multiplex.pat(1).filler(0x200, 1);
    assertThat(cut("0x2").whyNotFound().orElseThrow()).startsWith("no longer has program 0x2;");
    assertThat(pids()).doesNotContain(0x200);
  }

  @Test
  void namesAProgramByAtscsTableOrElseByItsNumber() {
    twoPrograms();
    ByteBuffer vct = ByteBuffer.allocate(36).put(1, (byte) 1).put(2, "KQED+".getBytes(UTF_16BE));
    multiplex.section(
        0x1FFB, 0xC8, 1, 0, 0, vct.putShort(24, (short) 1).putShort(26, (short) 2).array());
    IntStream.range(0, 30).forEach(round -> multiplex.pat(2));

    cut("kqed+");
    assertThat(programsOfOutput()).endsWith("are 2 \"KQED+\"");
    cut("1");
    assertThat(programsOfOutput()).endsWith("are 1 \"Program 1\"");
  }

  @Test
  void tellsWhileThePictureIsScrambled() {
    twoPrograms();
    byte[] clear = multiplex.filler(0x200, 1).bytes();
    byte[] scrambled = Arrays.copyOfRange(clear, clear.length - PACKET_BYTES, clear.length);
    scrambled[3] |= (byte) 0x80;
    ProgramCutter cutter = cut("2");

    cutter.accept(scrambled, 0);
    assertThat(cutter.isScrambled()).isTrue();
    cutter.accept(clear, clear.length - PACKET_BYTES);
    assertThat(cutter.isScrambled()).isFalse();
  }

  @Test
  void bearsSoundSectionsThatMakeNoSense() {
    Random random = new Random(1);
    int[][] tables = {{0x1000, 2}, {0x11, 0x42}, {0x1FFB, 0xC8}, {1, 1}, {0x12, 0x4E}};
    for (int round = 0; round < 20_000; round++) {
      byte[] body = new byte[random.nextInt(60)];
      for (int at = 0; at < body.length; at++) {
        body[at] = (byte) new int[] {0, 0, 0, 4, 9, 0x48, random.nextInt()}[random.nextInt(7)];
      }
      int[] table = tables[random.nextInt(tables.length)];
      multiplex.pat(1).section(table[0], table[1], 1, 0, 0, body);
    }
    cut("1");
    assertThat(bodies(0)).isNotEmpty().containsOnly("0001f000");
  }

  private void twoPrograms() {
    multiplex.pat(2).pmt(1, H264, 0x100).pmt(2, H264, 0x200, AAC, 0x201);
  }

  /** Writes an SDT with a section for each name. */
  private void names(String... names) {
    for (int i = 0; i < names.length; i++) {
      ByteArrayOutputStream body = new ByteArrayOutputStream();
      body.writeBytes("NW-".getBytes(US_ASCII));
      body.writeBytes(Service.named(i + 1, names[i]).entry());
      multiplex.section(0x11, 0x42, 1, i, names.length - 1, body.toByteArray());
    }
  }

  private ProgramCutter cut(String program) {
    out.clear();
    ProgramCutter cutter =
        new ProgramCutter(
            ProgramChoice.of(program),
            (bytes, at) -> out.add(Arrays.copyOfRange(bytes, at, at + PACKET_BYTES)));
    byte[] bytes = multiplex.bytes();
    for (int at = 0; at < bytes.length; at += PACKET_BYTES) {
      cutter.accept(bytes, at);
    }
    cutter.finish();
    return cutter;
  }

  private String programsOfOutput() {
    ProgramFinder finder = new ProgramFinder(ProgramChoice.of("none"));
    out.forEach(packet -> finder.accept(packet, 0));
    return finder.whyNotFound();
  }

  private List<Integer> pids() {
    return out.stream().map(packet -> TsPacket.pid(packet, 0)).toList();
  }

  private List<byte[]> packets(int pid) {
    return out.stream().filter(packet -> TsPacket.pid(packet, 0) == pid).toList();
  }

  private List<byte[]> sections(int pid) {
    List<byte[]> sections = new ArrayList<>();
    SectionReader reader = new SectionReader(sections::add);
    packets(pid).forEach(packet -> reader.accept(packet, 0));
    return sections;
  }

  private List<String> bodies(int pid) {
    return sections(pid).stream()
        .map(at -> HexFormat.of().formatHex(at, 8, at.length - 4))
        .toList();
  }

  private static byte[] hex(String text) {
    return HexFormat.of().parseHex(text.replace(" ", ""));
  }
}
