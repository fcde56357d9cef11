/**
 * Runs engines on real sockets and the real clock. It is the only module that knows Netty.
 *
 * <p>Start in {@code socket}, whose {@code NetworkThread} is one thread with its UDP sockets. On
 * that thread a {@code Driver}, from {@code driver}, feeds an engine and wakes it. {@code endpoint}
 * chooses the interface for a group and opens its sockets. {@code http} serves streams and small
 * documents from threads of its own.
 */
@NullMarked
package io.mendcast.transport;

import org.jspecify.annotations.NullMarked;
