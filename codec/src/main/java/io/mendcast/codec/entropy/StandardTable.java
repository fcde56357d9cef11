package io.mendcast.codec.entropy;

import com.google.common.base.Splitter;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.Objects;

/** Loads one of the standard's tables from a resource. */
final class StandardTable {
  private StandardTable() {}

  /** Returns the words of each line that is no comment. */
  static List<List<String>> rows(String name) {
    try (InputStream table = StandardTable.class.getResourceAsStream(name)) {
      return new String(Objects.requireNonNull(table, name).readAllBytes(), StandardCharsets.UTF_8)
          .lines()
          .filter(line -> !line.startsWith("#"))
          .map(Splitter.on(' ')::splitToList)
          .toList();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  static int[][] numbers(String name) {
    return rows(name).stream()
        .map(row -> row.stream().mapToInt(Integer::parseInt).toArray())
        .toArray(int[][]::new);
  }
}
