/**
 * The channels of a process, which come, go and are tried again while the others run. Start at
 * {@link io.mendcast.runtime.lineup.Lineup}.
 */
@NullMarked
package io.mendcast.runtime.lineup;

import org.jspecify.annotations.NullMarked;
