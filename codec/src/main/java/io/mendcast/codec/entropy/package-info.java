/**
 * The entropy codes of H.264, without what they spell: CABAC, which HEVC shares, and the tables of
 * CAVLC.
 */
@NullMarked
package io.mendcast.codec.entropy;

import org.jspecify.annotations.NullMarked;
