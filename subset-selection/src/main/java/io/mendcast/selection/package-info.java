/**
 * Chooses the packets to protect, after chapter 5 of S. M. Amiri, <i>Error Control for H.264/AVC
 * Video Streaming</i> (2009), whose sections and equations the comments cite.
 *
 * <p>{@link io.mendcast.selection.Scheme} turns a {@link io.mendcast.selection.Problem} into a
 * {@link io.mendcast.selection.Plan}; read on at {@code SubsetPlanning}. {@link
 * io.mendcast.selection.LossModel} holds the closed forms.
 */
@NullMarked
package io.mendcast.selection;

import org.jspecify.annotations.NullMarked;
