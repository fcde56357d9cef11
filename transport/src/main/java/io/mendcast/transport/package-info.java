/**
 * Runs engines on real sockets and the real clock. A {@link io.mendcast.transport.Network} is one
 * thread with its sockets; on it a {@link io.mendcast.transport.Driver} feeds an engine and wakes
 * it. Nothing blocks that thread: whatever can block, such as a file or a pipe, has a thread of its
 * own behind a bounded queue.
 */
@NullMarked
package io.mendcast.transport;

import org.jspecify.annotations.NullMarked;
