/**
 * Fills the holes that repair leaves in a transport stream, so that any player gets a valid one.
 * Start at {@link io.mendcast.concealment.Concealer}. This package follows the TS packets, and the
 * packages below it mend what they carry. Nothing here does I/O or reads a clock.
 */
@NullMarked
package io.mendcast.concealment;

import org.jspecify.annotations.NullMarked;
