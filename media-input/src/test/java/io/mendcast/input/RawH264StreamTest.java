package io.mendcast.input;

import static io.mendcast.codec.ts.TsFramer.PACKET_BYTES;
import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.util.Objects.requireNonNull;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.mendcast.codec.frames.StartCodes;
import io.mendcast.codec.h264.H264Units;
import io.mendcast.codec.ts.PesHeader;
import io.mendcast.codec.ts.TsPacket;
import io.mendcast.testkit.Needs;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.SplittableRandom;
import org.junit.jupiter.api.Test;

class RawH264StreamTest {
  /** x264's, with B-frames and several key frames. */
  private final Video clip =
      Video.of(
          Files.readAllBytes(
              Needs.checkout().resolve("codec/src/test/resources/io/mendcast/codec/h264.ts")));

  private final List<byte[]> units = StartCodes.split(clip.bytes().getBytes(ISO_8859_1));

  /** The elementary stream of some MPEG-TS, and its pictures' times from the first. */
  private record Video(String bytes, List<Long> pts) {
    static Video of(byte[] ts) {
      ByteArrayOutputStream bytes = new ByteArrayOutputStream();
      List<Long> pts = new ArrayList<>();
      for (int at = 0; at < ts.length; at += PACKET_BYTES) {
        if (TsPacket.pid(ts, at) == 0x100 && TsPacket.hasPayload(ts, at)) {
          int from = TsPacket.payloadStart(ts, at);
          if (TsPacket.startsUnit(ts, at)) {
            pts.add(PesHeader.pts(ts, from, ts.length));
            assertThat(PesHeader.dts(ts, from, ts.length))
                .isLessThanOrEqualTo(pts.get(pts.size() - 1));
            from += PesHeader.length(ts, from);
          }
          bytes.write(ts, from, at + PACKET_BYTES - from);
        }
      }
      return new Video(
          bytes.toString(ISO_8859_1), pts.stream().map(each -> each - pts.get(0)).toList());
    }
  }

  RawH264StreamTest() throws IOException {}

  @Test
  void picturesGetTheTimesThatTheirEncoderGaveThem() throws IOException {
    assertThat(clip.pts()).isNotEqualTo(clip.pts().stream().sorted().toList());

    assertThat(Video.of(packed(units).readAllBytes()).pts()).isEqualTo(clip.pts());
  }

  @Test
  void parameterSetsThatCameOnceAreRepeated() throws IOException {
    Set<Integer> seen = new HashSet<>();
    List<byte[]> once =
        units.stream().filter(unit -> !isSet(unit) || seen.add(H264Units.type(unit))).toList();

    assertThat(once).hasSizeLessThan(units.size());
    assertThat(packed(once).readAllBytes()).isEqualTo(packed(units).readAllBytes());
  }

  @Test
  void aPictureLeavesTheQueueWholeOnceTheNextBegins() throws Exception {
    InputStream stream = packed(units);
    ReadAhead queue = new ReadAhead(false, 1e6);
    byte[] bytes = new byte[1 << 16];

    int count = stream.read(bytes);
    queue.add(bytes, count);
    queue.endPicture();

    while (!queue.isEmpty()) {
      count -= requireNonNull(queue.take()).bytes().length;
    }
    assertThat(count).as("all but the PCR that follows it").isEqualTo(PACKET_BYTES);
  }

  @Test
  void saysWhatToDoWithoutParameterSets() {
    assertThatThrownBy(() -> packed(units.stream().filter(unit -> !isSet(unit)).toList()).read())
        .hasMessageContainingAll("the pipe ended without", "--inline");
  }

  @Test
  void damagedUnitsDoNotStopIt() throws IOException {
    SplittableRandom random = new SplittableRandom(1);
    for (int round = 0; round < 100; round++) {
      List<byte[]> damaged = new ArrayList<>(units);
      for (byte[] unit : units) {
        byte[] copy = unit.clone();
        copy[random.nextInt(Math.min(24, copy.length))] = (byte) random.nextInt();
        damaged.add(copy);
      }

      assertThat(packed(damaged).readAllBytes().length % PACKET_BYTES).isZero();
    }
  }

  private static boolean isSet(byte[] unit) {
    return H264Units.type(unit) == H264Units.SPS || H264Units.type(unit) == H264Units.PPS;
  }

  private static InputStream packed(List<byte[]> units) {
    return new RawH264Stream(
        "the pipe", new ByteArrayInputStream(StartCodes.joinNalUnits(units)), () -> 0);
  }
}
