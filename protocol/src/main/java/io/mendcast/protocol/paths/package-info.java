/**
 * One stream on several paths, after SMPTE ST 2022-7: a {@link
 * io.mendcast.protocol.paths.Duplicator} sends the same bytes on each, and a {@link
 * io.mendcast.protocol.paths.Merger} passes on the copy that comes first. Neither has a socket or a
 * clock. docs/reference/paths.md gives the rules.
 */
@NullMarked
package io.mendcast.protocol.paths;

import org.jspecify.annotations.NullMarked;
