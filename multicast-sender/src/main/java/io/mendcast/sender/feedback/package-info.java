/**
 * The first half of a round. The {@link io.mendcast.sender.feedback.Poller} collects the answers to
 * a poll, and the {@link io.mendcast.sender.feedback.Assessor} turns them into {@link
 * io.mendcast.sender.feedback.OpenLosses}.
 */
@NullMarked
package io.mendcast.sender.feedback;

import org.jspecify.annotations.NullMarked;
