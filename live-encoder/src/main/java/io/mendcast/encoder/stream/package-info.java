/** Prepares coded sound for MPEG-TS. Start at {@link io.mendcast.encoder.stream.SoundCodec}. */
@NullMarked
package io.mendcast.encoder.stream;

import org.jspecify.annotations.NullMarked;
