package io.mendcast.encoder.blocks;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.nio.ByteBuffer;
import java.util.HexFormat;
import java.util.OptionalInt;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class BlockBytesTest {
  private static final Grid GRID = new Grid(4, 4);

  @Test
  void theLargestFrameFitsItsBound() {
    Grid grid = new Grid(9, 7);
    Blocks frame =
        Blocks.divide(grid, (x, y, size) -> size > 8 ? null : Block.inter(x, y, 8, false, x, -y));

    Analysis read =
        BlockBytes.read(
            ByteBuffer.wrap(BlockBytes.write(new Analysis(frame, OptionalInt.of(51)))), grid);

    assertThat(read.blocks().list()).isEqualTo(frame.list());
    assertThat(read.quantiser()).hasValue(51);
  }

  @Test
  void theQuantiserFollowsTheBlocks() {
    ByteBuffer stored = ByteBuffer.wrap(HexFormat.of().parseHex("03001b"));

    assertThat(BlockBytes.read(stored, GRID).quantiser()).hasValue(27);
  }

  @Test
  void limitsAVectorToWhatTheStandardCanWrite() {
    assertThat(read("027fff8000").list())
        .containsExactly(Block.inter(0, 0, 32, false, Block.MAX_VECTOR, -Block.MAX_VECTOR));
  }

  @ParameterizedTest
  @CsvSource({
    "0200, fewer blocks",
    "03000000, more blocks",
    "030034, quantiser is out of range",
    "05, no known kind",
    "000000, no known kind",
    "0323, no known direction",
    "0400000000, in quarters"
  })
  void refusesWhatX265CouldCrashOn(String hex, String fault) {
    assertThatThrownBy(() -> read(hex))
        .isInstanceOf(IllegalArgumentException.class)
        .hasMessageContaining(fault);
  }

  private static Blocks read(String hex) {
    return BlockBytes.read(ByteBuffer.wrap(HexFormat.of().parseHex(hex)), GRID).blocks();
  }
}
