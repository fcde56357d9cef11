package io.mendcast.runtime.watch;

import static org.assertj.core.api.Assertions.assertThat;

import io.mendcast.discovery.Announcement;
import io.mendcast.discovery.FoundStream;
import io.mendcast.discovery.StreamName;
import java.net.InetAddress;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class StreamListTest {
  private final StreamList list = new StreamList();

  @Test
  void aStreamOutlastsASearchThatMissesItAndGoesWhenItStaysMissing() {
    list.update(List.of(stream("B"), stream("a")), 0);
    list.update(List.of(stream("B")), StreamList.MEMORY.toNanos());
    assertThat(list.streams()).containsExactly(stream("a"), stream("B"));

    list.update(List.of(), StreamList.MEMORY.toNanos() + 1);
    assertThat(list.streams()).containsExactly(stream("B"));
  }

  @Test
  void aFloodOfNamesNeitherGrowsItNorDisplacesAStream() {
    list.update(List.of(stream("real")), 0);
    for (int round = 0; round < 3; round++) {
      String prefix = round + "-";
      list.update(IntStream.range(0, 600).mapToObj(i -> stream(prefix + i)).toList(), round);
    }

    assertThat(list.streams()).hasSize(StreamList.MAX_STREAMS).contains(stream("real"));
  }

  private static FoundStream stream(String text) {
    StreamName name = new StreamName(text, "");
    return new FoundStream(
        new Announcement(name, name.defaultGroup(), null, false),
        InetAddress.getLoopbackAddress(),
        "lo");
  }
}
