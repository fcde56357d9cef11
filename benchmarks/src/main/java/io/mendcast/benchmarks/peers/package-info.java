/**
 * Mendcast beside other tools, in the lab. Start at {@code PeersCommand}. Each tool is a {@code
 * Peer}, and a {@code TimedTrial} is one run of one tool in one {@code Case}.
 */
@NullMarked
package io.mendcast.benchmarks.peers;

import org.jspecify.annotations.NullMarked;
