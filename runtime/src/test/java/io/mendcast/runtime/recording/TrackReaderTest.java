package io.mendcast.runtime.recording;

import static io.mendcast.codec.ts.TsFramer.PACKET_BYTES;
import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.primitives.Bytes;
import io.mendcast.testkit.TestClip;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.junit.jupiter.api.Test;

class TrackReaderTest {
  private final byte[] clip = TestClip.bytes();

  @Test
  void findsEveryFrameAndWhereADecoderCanStart() {
    assertThat(read(clip)).hasSize(240).filteredOn(TrackReader.Unit::startsSequence).hasSize(8);
  }

  @Test
  void leavesOutADamagedFrame() {
    byte[] damaged =
        Bytes.concat(
            Arrays.copyOf(clip, 50 * PACKET_BYTES),
            Arrays.copyOfRange(clip, 57 * PACKET_BYTES, clip.length));

    assertThat(read(damaged)).hasSize(239).first().matches(unit -> !unit.startsSequence());
  }

  private static List<TrackReader.Unit> read(byte[] stream) {
    TrackReader reader = new TrackReader();
    List<TrackReader.Unit> units = new ArrayList<>(reader.accept(stream, 0));
    units.addAll(reader.finish());
    return units;
  }
}
