/**
 * What senders, proxies and receivers say to each other, as values. {@link
 * io.mendcast.protocol.message.Message} lists every kind.
 */
@NullMarked
package io.mendcast.protocol.message;

import org.jspecify.annotations.NullMarked;
