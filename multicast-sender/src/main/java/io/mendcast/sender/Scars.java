package io.mendcast.sender;

import io.mendcast.codec.frames.Frame;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.NavigableSet;
import java.util.Set;
import java.util.TreeSet;

/** For each receiver, the frames that it has lost part of for good. */
final class Scars {
  /** Older scars matter little: the newer ones mostly damage the same frames. */
  private static final int MAX_EACH = 64;

  private static final int MAX_RECEIVERS = 4096;

  /** Frame ids by receiver, least recently used first. */
  private final Map<Long, NavigableSet<Long>> scars = new LinkedHashMap<>(16, 0.75f, true);

  Set<Long> of(long receiver) {
    return scars.getOrDefault(receiver, Collections.emptyNavigableSet());
  }

  void add(long receiver, Frame frame) {
    NavigableSet<Long> own = scars.computeIfAbsent(receiver, unused -> new TreeSet<>());
    if (own.add(frame.id()) && own.size() > MAX_EACH) {
      own.pollFirst();
    }
    if (scars.size() > MAX_RECEIVERS) {
      scars.remove(scars.keySet().iterator().next());
    }
  }
}
