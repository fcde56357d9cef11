/**
 * Measures what concealment gains and costs. Start at {@link
 * io.mendcast.benchmarks.conceal.ConcealCommand}.
 */
@NullMarked
package io.mendcast.benchmarks.conceal;

import org.jspecify.annotations.NullMarked;
