/**
 * Chooses the packets to protect, after chapter 5 of S. M. Amiri, <i>Error Control for H.264/AVC
 * Video Streaming</i> (2009), whose sections and equations the comments cite.
 *
 * <p>{@link io.mendcast.selection.Scheme} turns a {@link io.mendcast.selection.model.Problem} into
 * a {@link io.mendcast.selection.model.Plan}, by a method of {@code search} or {@code baseline}.
 * {@link io.mendcast.selection.UnaskedParity} plans from a loss model where there are no reports.
 */
@NullMarked
package io.mendcast.selection;

import org.jspecify.annotations.NullMarked;
