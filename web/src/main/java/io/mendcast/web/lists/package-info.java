/**
 * How channels are listed for TVs and players: {@link io.mendcast.web.lists.Folders} gives each its
 * address, and {@link io.mendcast.web.lists.M3u} writes the playlist.
 */
@NullMarked
package io.mendcast.web.lists;

import org.jspecify.annotations.NullMarked;
