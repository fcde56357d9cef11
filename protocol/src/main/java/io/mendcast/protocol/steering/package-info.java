/**
 * What a sender and a live encoder tell each other. Start at {@link
 * io.mendcast.protocol.steering.Guidance}.
 */
@NullMarked
package io.mendcast.protocol.steering;

import org.jspecify.annotations.NullMarked;
