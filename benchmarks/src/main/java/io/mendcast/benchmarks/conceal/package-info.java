/**
 * Measures what concealment gains. Start at {@link io.mendcast.benchmarks.conceal.ConcealCommand}.
 */
@NullMarked
package io.mendcast.benchmarks.conceal;

import org.jspecify.annotations.NullMarked;
