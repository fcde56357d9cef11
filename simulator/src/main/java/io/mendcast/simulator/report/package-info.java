/**
 * Turns repeated measurements into a table, JSON or a web page. Start at {@link
 * io.mendcast.simulator.report.Results}.
 */
@NullMarked
package io.mendcast.simulator.report;

import org.jspecify.annotations.NullMarked;
