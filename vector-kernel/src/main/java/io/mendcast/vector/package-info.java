/**
 * Reed-Solomon arithmetic with the Vector API. It stands apart from the engines because choosing it
 * takes a clock and a thread. A process calls {@link io.mendcast.vector.VectorKernel#install}.
 */
@NullMarked
package io.mendcast.vector;

import org.jspecify.annotations.NullMarked;
