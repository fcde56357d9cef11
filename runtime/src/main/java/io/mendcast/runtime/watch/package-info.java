/**
 * Watching without a terminal. Start at {@link io.mendcast.runtime.watch.WatchPage}, which shows
 * the list of a {@code StreamFinder} and runs a {@code Viewing} for each stream that a tab has
 * picked.
 */
@NullMarked
package io.mendcast.runtime.watch;

import org.jspecify.annotations.NullMarked;
