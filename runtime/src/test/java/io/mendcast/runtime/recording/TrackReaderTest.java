package io.mendcast.runtime.recording;

import static io.mendcast.codec.ts.TsFramer.PACKET_BYTES;
import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.primitives.Bytes;
import io.mendcast.codec.StreamIndex;
import io.mendcast.codec.ts.TrackEntry;
import io.mendcast.codec.ts.TsMuxer;
import io.mendcast.codec.ts.TsPacket;
import io.mendcast.testkit.TestClip;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import org.junit.jupiter.api.Test;

class TrackReaderTest {
  private final byte[] clip = TestClip.bytes();

  @Test
  void aWholeStreamKeepsEveryFrame() {
    assertThat(read(clip)).filteredOn(new DecodableFrames()::admits).hasSize(240);
  }

  @Test
  void aStatedLengthThatIsTooShortCutsNoFrame() {
    int at = (int) StreamIndex.of(clip).frames().get(41).firstPacket() * PACKET_BYTES;
    int header = TsPacket.payloadStart(clip, at);
    byte[] whole = read(clip).get(41).payload();
    ByteBuffer.wrap(clip).putShort(header + 4, (short) (at + PACKET_BYTES - header - 6));

    assertThat(read(clip).get(41).payload()).isEqualTo(whole);
  }

  @Test
  void aDamagedFrameIsLeftOutWithAllUpToTheNextKeyFrame() {
    int hole = (int) StreamIndex.of(clip).frames().get(41).firstPacket() + 1;
    byte[] damaged =
        Bytes.concat(
            Arrays.copyOf(clip, hole * PACKET_BYTES),
            Arrays.copyOfRange(clip, (hole + 1) * PACKET_BYTES, clip.length));

    assertThat(read(damaged))
        .hasSize(239)
        .filteredOn(new DecodableFrames()::admits)
        .hasSize(240 - (60 - 41));
  }

  @Test
  void theMainSoundIsRecordedThoughADescriptionIsListedFirst() {
    TsMuxer muxer = new TsMuxer(0x1B, null);
    TrackEntry description = new TrackEntry(0x0F, "0a04656e6703");
    muxer.listTracks(null, List.of(description, new TrackEntry(0x0F, "0a04656e6700")));
    for (int track = 0; track < 2; track++) {
      muxer.writeData(track, HexFormat.of().parseHex("000001c0000984800521000100010" + track), 0);
    }

    assertThat(read(muxer.take())).map(unit -> (int) unit.payload()[0]).containsExactly(1);
  }

  private static List<TrackReader.Unit> read(byte[] stream) {
    TrackReader reader = new TrackReader();
    List<TrackReader.Unit> units = new ArrayList<>(reader.accept(stream, 0));
    units.addAll(reader.finish());
    return units;
  }
}
