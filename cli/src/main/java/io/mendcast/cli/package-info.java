/**
 * The {@code mendcast} program. Start at {@link io.mendcast.cli.Main}, which lists the commands and
 * turns each {@code Failure} into one line and an exit code.
 *
 * <p>The commands are in {@code command}, and the demo in {@code demo}. {@code options} declares
 * the settings of each role, {@code config} merges them from flags, variables and a file, and
 * {@code values} reads them as people write them. {@code terminal} has the log, the status line and
 * signals. The streams themselves run in the {@code runtime} module.
 */
@NullMarked
package io.mendcast.cli;

import org.jspecify.annotations.NullMarked;
