/**
 * Says how a channel does, and what would help. Start at {@link
 * io.mendcast.runtime.diagnosis.Diagnoser}. It takes a {@code Reading} of a channel, from which one
 * class for each role makes {@link io.mendcast.runtime.diagnosis.Finding}s. The page, the JSON, the
 * metrics, the health check, the terminal's line and the log all show these same findings. What
 * other classes log comes in through the {@link io.mendcast.runtime.diagnosis.Journal}.
 */
@NullMarked
package io.mendcast.runtime.diagnosis;

import org.jspecify.annotations.NullMarked;
