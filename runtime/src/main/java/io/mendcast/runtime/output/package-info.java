/**
 * Where a receiver's stream goes. Start at {@link io.mendcast.runtime.output.OutputSettings}, which
 * opens the right {@link io.mendcast.runtime.output.Output} for each kind of endpoint and combines
 * them. A {@link io.mendcast.runtime.output.KeyFrameGate} stands between playout and the outputs,
 * where it heeds gaps and new sessions.
 */
@NullMarked
package io.mendcast.runtime.output;

import org.jspecify.annotations.NullMarked;
