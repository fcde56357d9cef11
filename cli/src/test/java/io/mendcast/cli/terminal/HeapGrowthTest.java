package io.mendcast.cli.terminal;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;

class HeapGrowthTest {
  private long heapBytes = 16;
  private int collections;

  @Test
  void collectsOnceEachTimeTheHeapOutgrowsWhatTheLastCollectionLeft() {
    HeapGrowth growth =
        new HeapGrowth(
            () -> heapBytes,
            () -> {
              collections++;
              heapBytes = 30;
            });
    growth.check();
    assertThat(collections).isZero();

    heapBytes = 17;
    growth.check();
    growth.check();
    assertThat(collections).as("the collection's own growth is no cause").isEqualTo(1);

    heapBytes = 31;
    growth.check();
    assertThat(collections).isEqualTo(2);
  }
}
