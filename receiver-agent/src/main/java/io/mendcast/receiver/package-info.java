/**
 * The receiver engine. {@link io.mendcast.receiver.Receiver} picks a sender; {@code Session} is the
 * path of that sender's datagrams through clock, buffer, recovery and reports.
 */
@NullMarked
package io.mendcast.receiver;

import org.jspecify.annotations.NullMarked;
