/** All that knows the system's libx265. Start at {@link io.mendcast.encoder.x265.X265Encoder}. */
@NullMarked
package io.mendcast.encoder.x265;

import org.jspecify.annotations.NullMarked;
