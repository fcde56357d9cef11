/**
 * Top-ups: lost packets that are sent again to one receiver, by unicast. Start at {@link
 * io.mendcast.sender.unicast.TopUps}. docs/internals/unicast.md explains the method.
 */
@NullMarked
package io.mendcast.sender.unicast;

import org.jspecify.annotations.NullMarked;
