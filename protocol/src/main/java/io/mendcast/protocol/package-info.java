/**
 * What senders and receivers say to each other. {@link io.mendcast.protocol.Engine} is how a driver
 * runs either of them.
 */
@NullMarked
package io.mendcast.protocol;

import org.jspecify.annotations.NullMarked;
