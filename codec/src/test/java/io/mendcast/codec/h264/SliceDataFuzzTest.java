package io.mendcast.codec.h264;

import com.google.common.collect.Iterables;
import io.mendcast.codec.Samples;
import io.mendcast.codec.frames.StartCodes;
import io.mendcast.codec.h264.data.PictureMotion;
import io.mendcast.codec.h264.data.SliceReader;
import io.mendcast.codec.h264.data.SliceReferences;
import io.mendcast.codec.h264.intra.IntraPicture;
import io.mendcast.testkit.Fuzz;
import io.mendcast.testkit.Needs;
import io.mendcast.testkit.Slow;
import java.nio.file.Files;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.junit.jupiter.api.Test;

/** No slice makes the parser throw or hang, and what it takes for whole can be written again. */
@Slow
public class SliceDataFuzzTest {
  @Test
  void slices() throws Exception {
    byte[] synthetic = Samples.synthetic("h264.ts");
    List<byte[]> seeds = new ArrayList<>(List.of(Samples.elementary(synthetic, 0x100, 0, 20)));
    if (Needs.hasMedia()) {
      for (String name : List.of("BA_MW_D", "CABACI3_Sony_B", "MR1_BT_A", "made_two_sps_ids")) {
        byte[] stream = Files.readAllBytes(Needs.media("annexb/h264_" + name + ".264"));
        List<byte[]> units = StartCodes.split(stream).subList(0, 8);
        seeds.add(
            StartCodes.joinNalUnits(
                units.stream()
                    .map(unit -> Arrays.copyOf(unit, Math.min(200, unit.length)))
                    .toList()));
      }
    }
    Fuzz.run(SliceData.class, seeds, 100);
  }

  /** An H.264 elementary stream. */
  public static class SliceData {
    /** Each slice may fill the largest picture, so more would only be slow. */
    private static final int MAX_UNITS = 10;

    public static void fuzzerTestOneInput(byte[] data) {
      H264Units reader = new H264Units();
      for (byte[] unit : Iterables.limit(StartCodes.split(data), MAX_UNITS)) {
        H264CodedSlice slice = reader.read(unit);
        SliceReader.Extent extent = slice == null ? null : read(slice);
        if (extent != null && extent.position() != null) {
          slice.decode(extent.end(), new IntraPicture(slice.width(), slice.height()));
          SliceReader.Extent again = read(slice.endedAt(extent.position(), slice.picture()));
          if (again.ending() != SliceReader.Ending.STOP_BIT || again.end() != extent.end()) {
            throw new AssertionError("expected a slice that ends at " + extent + ", not " + again);
          }
        }
      }
    }

    private static SliceReader.Extent read(H264CodedSlice slice) {
      return slice.read(SliceReferences.UNKNOWN, new PictureMotion(slice.width(), slice.height()));
    }
  }
}
