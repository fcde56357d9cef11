/**
 * The proxy engine, which keeps the sender's load from growing with its audience. Start at {@link
 * io.mendcast.proxy.Proxy}.
 */
@NullMarked
package io.mendcast.proxy;

import org.jspecify.annotations.NullMarked;
