/**
 * Hundreds of receivers behind real proxy processes, on the loopback interface. Start at {@link
 * io.mendcast.benchmarks.campus.CampusCommand}.
 */
@NullMarked
package io.mendcast.benchmarks.campus;

import org.jspecify.annotations.NullMarked;
