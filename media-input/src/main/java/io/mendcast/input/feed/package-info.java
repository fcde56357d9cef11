/**
 * What stands between a source and a sender. Each step is a {@link io.mendcast.input.feed.Feed}
 * that takes another: a {@link io.mendcast.input.feed.SharedFeed} lets several channels read one
 * source, a {@link io.mendcast.input.feed.ProgramFeed} cuts a program from it, and a {@link
 * io.mendcast.input.feed.BackupFeed} makes one stream of two.
 */
@NullMarked
package io.mendcast.input.feed;

import org.jspecify.annotations.NullMarked;
