package io.mendcast.encoder.refresh;

import static org.assertj.core.api.Assertions.assertThat;

import io.mendcast.encoder.blocks.Area;
import io.mendcast.encoder.blocks.Block;
import io.mendcast.encoder.blocks.Blocks;
import io.mendcast.encoder.blocks.Grid;
import io.mendcast.encoder.settings.PictureFormat;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;

class IplrTest {
  @Test
  void refreshesWhatKeepsChangingInEveryThirdFrameAndWhatIsStillNever() {
    PictureFormat format = new PictureFormat(64, 32, 30, 1);
    Iplr iplr = new Iplr(format);
    Blocks searched =
        Blocks.divide(Grid.of(format), (x, y, size) -> Block.inter(x, y, size, x > 0, 0, 0));
    List<Boolean> changing = new ArrayList<>();
    List<Boolean> still = new ArrayList<>();

    for (int frame = 0; frame < 6; frame++) {
      Area area = iplr.intraArea(searched);
      changing.add(area.covers(0, 0, 32));
      still.add(area.touches(32, 0, 32));
      iplr.handleCoded(
          new Refresh.Coded(
              searched.withIntra(area), List.of(), 0, () -> new Area(Grid.of(format))));
    }

    assertThat(changing).containsExactly(false, false, true, false, false, true);
    assertThat(still).containsOnly(false);
  }
}
