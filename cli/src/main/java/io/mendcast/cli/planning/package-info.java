/**
 * The commands that tell what a network needs without sending anything: {@link
 * io.mendcast.cli.planning.AdviseCommand} from formulas, and {@link
 * io.mendcast.cli.planning.SimulateCommand} by running the engines.
 */
@NullMarked
package io.mendcast.cli.planning;

import org.jspecify.annotations.NullMarked;
