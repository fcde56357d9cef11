/**
 * Writes coded pictures and sound as MPEG-TS. Start at {@link io.mendcast.encoder.stream.TsWriter}.
 */
@NullMarked
package io.mendcast.encoder.stream;

import org.jspecify.annotations.NullMarked;
