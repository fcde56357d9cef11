/**
 * Cuts a problem that is too large for one codeword into regions of one codeword each. Start at
 * {@link io.mendcast.selection.regions.Regions}.
 */
@NullMarked
package io.mendcast.selection.regions;

import org.jspecify.annotations.NullMarked;
