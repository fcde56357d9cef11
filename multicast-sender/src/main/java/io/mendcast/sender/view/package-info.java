/**
 * What a sender shows of itself: totals in {@link io.mendcast.sender.view.SenderStats}, and the
 * present state in {@link io.mendcast.sender.view.SenderView}. Nothing here has a say in repair.
 */
@NullMarked
package io.mendcast.sender.view;

import org.jspecify.annotations.NullMarked;
