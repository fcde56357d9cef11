/**
 * UDP sockets. Start at {@link io.mendcast.transport.socket.NetworkThread}, which opens each {@code
 * UdpSocket} and serves them all on one thread. Nothing may block that thread: whatever can, such
 * as a file or a pipe, needs a thread of its own behind a bounded queue.
 *
 * <p>A {@code SocketMonitor} keeps the sockets working when their interface or their traffic
 * changes. A socket that cannot open yet, but may later, fails with a {@code NotReadyException}.
 */
@NullMarked
package io.mendcast.transport.socket;

import org.jspecify.annotations.NullMarked;
