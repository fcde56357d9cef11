/**
 * Streams that are found by their announcements, and joined while someone wants them. A {@code
 * StreamFinder} lists them, and a {@code Viewing} keeps the receiver of one. {@link
 * io.mendcast.runtime.watch.WatchPage} runs those for the tabs of {@code watch --desktop}, and
 * {@link io.mendcast.runtime.watch.AllStreams} for the players of {@code receive --all}.
 */
@NullMarked
package io.mendcast.runtime.watch;

import org.jspecify.annotations.NullMarked;
