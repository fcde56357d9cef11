package io.mendcast.sender.repair;

import io.mendcast.selection.model.Planning;
import io.mendcast.sender.egress.SentCodeword;
import io.mendcast.sender.feedback.OpenLosses;
import io.mendcast.sender.stream.Scope;
import java.util.List;

/** A way to choose parity: {@link SubsetStrategy}, or a baseline to compare it with. */
interface Strategy {
  /** Plans the parity that goes out unasked for the open packets of a window that has closed. */
  Planning beforeReports(Scope window, long nowNanos);

  /** Plans the answer to a round's losses. */
  Planning answer(OpenLosses losses, long nowNanos);

  /** Returns the subsets in which a large group is to count its losses, before the first round. */
  default List<SentCodeword> survey(Scope scope, long nowNanos) {
    return List.of();
  }
}
