/**
 * Systematic Cauchy Reed-Solomon over GF(256), for any subset of packets of unequal length. {@link
 * io.mendcast.fec.Encoder} makes any parity row on demand; {@link io.mendcast.fec.Decoder} collects
 * the rows of one codeword.
 */
@NullMarked
package io.mendcast.fec;

import org.jspecify.annotations.NullMarked;
