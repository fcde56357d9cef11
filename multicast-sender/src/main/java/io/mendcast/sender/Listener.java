package io.mendcast.sender;

import io.mendcast.codec.Frame;
import io.mendcast.protocol.Reception;
import io.mendcast.protocol.Report;
import java.util.NavigableSet;
import java.util.Set;
import java.util.TreeSet;
import org.jspecify.annotations.Nullable;

/** What the sender knows of one receiver. */
final class Listener {
  /** Older scars matter little: the newer ones mostly damage the same frames. */
  private static final int MAX_SCARS = 64;

  /** The ids of reference frames that it has lost part of for good. */
  private final NavigableSet<Long> scars = new TreeSet<>();

  Reception reception = Reception.UNMEASURED;
  long heardNanos;

  /** Its answer in the present round. */
  @Nullable Report report;

  Set<Long> scars() {
    return scars;
  }

  void scar(Frame frame) {
    if (scars.add(frame.id()) && scars.size() > MAX_SCARS) {
      scars.pollFirst();
    }
  }
}
