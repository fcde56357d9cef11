/**
 * Takes one program out of a multiplex. Start at {@link io.mendcast.codec.multiplex.ProgramCutter}.
 * A {@link io.mendcast.codec.multiplex.ProgramFinder} follows the tables for it, and a {@link
 * io.mendcast.codec.multiplex.TableWriter} writes the new ones.
 */
@NullMarked
package io.mendcast.codec.multiplex;

import org.jspecify.annotations.NullMarked;
