/**
 * What goes to single receivers. Start at {@link io.mendcast.sender.unicast.TopUps}, which resends
 * lost packets. {@link io.mendcast.sender.unicast.Subscribers} get the whole stream.
 */
@NullMarked
package io.mendcast.sender.unicast;

import org.jspecify.annotations.NullMarked;
