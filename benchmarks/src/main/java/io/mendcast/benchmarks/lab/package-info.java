/**
 * Real processes on several hosts of one Linux machine, measured from outside. Start at {@link
 * io.mendcast.benchmarks.lab.LabCommand}; {@code Trial} is one run, from top to bottom. A {@code
 * Host} is a network namespace, and a {@code Lan} joins hosts and drops their packets. An {@code
 * Audience} is the receivers' hosts, on the wire or behind an access point.
 */
@NullMarked
package io.mendcast.benchmarks.lab;

import org.jspecify.annotations.NullMarked;
