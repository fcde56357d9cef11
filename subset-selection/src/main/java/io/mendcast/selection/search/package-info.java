/**
 * The searches for the best subsets. {@link io.mendcast.selection.search.SubsetPlanning} runs them
 * in order; each works on a {@link io.mendcast.selection.search.Block}, the choice for one
 * codeword.
 */
@NullMarked
package io.mendcast.selection.search;

import org.jspecify.annotations.NullMarked;
