package io.mendcast.encoder.blocks;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import org.junit.jupiter.api.Test;

class BlocksTest {
  private static final Grid GRID = new Grid(9, 8);
  private static final Slices ONE = new Slices(GRID, 1);
  private static final Blocks MOVING =
      Blocks.divide(GRID, (x, y, size) -> Block.inter(x, y, size, true, 5, -3));

  @Test
  void splitsBlocksAtThePicturesEdge() {
    assertThat(MOVING.at(63, 0).size()).isEqualTo(32);
    assertThat(MOVING.at(64, 0).size()).isEqualTo(8);
    assertThat(MOVING.list().stream().mapToInt(b -> b.size() * b.size()).sum()).isEqualTo(72 * 64);
  }

  @Test
  void makesOnlyTheAreaIntraAndKeepsTheVectorsAroundIt() {
    Area area = new Area(GRID);
    area.add(16, 16, 24, 16);

    Blocks refreshed = MOVING.withIntra(area);

    assertThat(refreshed.intraShare()).isCloseTo(24.0 * 16 / 72 / 64, within(1e-9));
    assertThat(refreshed.at(16, 16)).isEqualTo(Block.intra(16, 16, 16));
    assertThat(refreshed.at(32, 24)).isEqualTo(Block.intra(32, 24, 8));
    assertThat(refreshed.at(40, 24)).isEqualTo(Block.inter(40, 24, 8, true, 5, -3));
    assertThat(refreshed.at(0, 32)).isEqualTo(MOVING.at(0, 32));
  }

  @Test
  void replacesEachBlockButOnlyWithOneOfTheSameSquare() {
    Blocks intra = MOVING.replacing(old -> Block.intra(old.x(), old.y(), old.size()));

    assertThat(intra.at(40, 40)).isEqualTo(Block.intra(32, 32, 32));
    assertThat(intra.at(70, 9)).isEqualTo(Block.intra(64, 8, 8));
    assertThat(MOVING.at(40, 40).isIntra()).isFalse();
    assertThatThrownBy(() -> MOVING.replacing(old -> Block.intra(old.x(), old.y(), 8)))
        .hasMessageContaining("no block fills the square at 0,0");
  }

  @Test
  void aBlockDoesNotMergeWithOneInAnotherSlice() {
    assertThat(VectorCode.of(MOVING.at(0, 32), MOVING, ONE).merged()).isTrue();
    assertThat(VectorCode.of(MOVING.at(0, 32), MOVING, Slices.ofRows(GRID)).merged()).isFalse();
  }

  @Test
  void aBlockMergesOnlyWhileANeighbourBeforeItHasItsVector() {
    Area first = new Area(GRID);
    first.add(0, 0, 32, 32);

    assertThat(VectorCode.of(MOVING.at(0, 0), MOVING, ONE).merged()).isFalse();
    assertThat(VectorCode.of(MOVING.at(32, 0), MOVING, ONE)).isEqualTo(new VectorCode(true, 0));
    assertThat(VectorCode.of(MOVING.at(32, 0), MOVING.withIntra(first), ONE).merged()).isFalse();
  }
}
