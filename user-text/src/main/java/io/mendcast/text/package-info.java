/**
 * What a user reads, for every module that talks to one. Start at {@link io.mendcast.text.Failure},
 * which ends a command with one line. The other classes spell file names and constants, and keep
 * secrets out of the log. {@link io.mendcast.text.Platform} holds what differs between Linux,
 * Windows and macOS.
 */
@NullMarked
package io.mendcast.text;

import org.jspecify.annotations.NullMarked;
