/**
 * Scores a receiver's output by what ffmpeg makes of it, with no help from Mendcast's own parsers.
 * Start at {@link io.mendcast.simulator.picture.Judge}.
 */
@NullMarked
package io.mendcast.simulator.picture;

import org.jspecify.annotations.NullMarked;
