/** All that knows the system's libx264. Start at {@link io.mendcast.encoder.x264.X264Encoder}. */
@NullMarked
package io.mendcast.encoder.x264;

import org.jspecify.annotations.NullMarked;
