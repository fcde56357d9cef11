/**
 * The MPEG-TS container (ISO/IEC 13818-1). {@link io.mendcast.codec.ts.TsFramer} cuts bytes into TS
 * packets, {@link io.mendcast.codec.ts.Pacer} times them, and {@link
 * io.mendcast.codec.ts.ProgramTables} says what each PID carries.
 */
@NullMarked
package io.mendcast.codec.ts;

import org.jspecify.annotations.NullMarked;
