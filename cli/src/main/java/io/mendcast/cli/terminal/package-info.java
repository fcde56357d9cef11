/**
 * The process as its user meets it: the log, the status line, progress bars and Ctrl-C. Start at
 * {@link io.mendcast.cli.terminal.Service}, which runs channels in the foreground.
 */
@NullMarked
package io.mendcast.cli.terminal;

import org.jspecify.annotations.NullMarked;
