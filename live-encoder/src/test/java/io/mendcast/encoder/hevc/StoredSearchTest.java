package io.mendcast.encoder.hevc;

import static java.util.Objects.requireNonNull;
import static org.assertj.core.api.Assertions.assertThat;

import io.mendcast.encoder.blocks.Analysis;
import io.mendcast.encoder.blocks.Block;
import io.mendcast.encoder.blocks.Blocks;
import io.mendcast.encoder.blocks.Grid;
import java.util.OptionalInt;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class StoredSearchTest {
  private static final Grid GRID = new Grid(8, 4);

  private final StoredSearch stored = new StoredSearch(GRID);

  @Test
  void followsTheVectorsFromPictureToPicture() {
    stored.add(null);
    add(Blocks.divide(GRID, (x, y, size) -> Block.inter(x, y, size, true, 0, x == 0 ? 1 : 7)));
    add(moving(4 * 32));

    assertThat(first(2).dy()).isZero();
    assertThat(first(1)).isEqualTo(Block.inter(0, 0, 32, false, 128, 7));
  }

  @Test
  void aNewSceneSinceTheReferenceIsCodedAsIntra() {
    stored.add(null);
    add(Blocks.divide(GRID, Block::intra));
    add(moving(0));

    assertThat(first(1).isIntra()).isTrue();
  }

  @Test
  void noSearchLeadsBackAcrossTheStartOfAnotherPass() {
    stored.add(null);
    stored.add(null);
    add(moving(0));

    assertThat(stored.from(2)).isNotNull();
    assertThat(stored.from(1)).isNull();
  }

  @Test
  void aPictureThatIsCodedAgainDoesNotMove() {
    stored.add(null);
    add(moving(8));

    assertThat(first(2)).isEqualTo(Block.inter(0, 0, 32, false, 0, 0));
  }

  @Test
  void aSkippedBlockIsCheckedForAResidualNowAndThen() {
    stored.add(null);
    add(moving(0));

    assertThat(IntStream.range(0, 4).mapToObj(frame -> first(1).kind()))
        .contains(Block.Kind.SKIP)
        .containsOnlyOnce(Block.Kind.INTER);
  }

  private void add(Blocks blocks) {
    stored.add(new Analysis(blocks, OptionalInt.empty()));
  }

  private Block first(long reference) {
    return requireNonNull(stored.from(reference)).at(0, 0);
  }

  private static Blocks moving(int dx) {
    return Blocks.divide(GRID, (x, y, size) -> Block.inter(x, y, size, true, dx, 0));
  }
}
