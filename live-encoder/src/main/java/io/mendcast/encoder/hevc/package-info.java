/** Codes the planned frames as HEVC. Start at {@link io.mendcast.encoder.hevc.HevcCoder}. */
@NullMarked
package io.mendcast.encoder.hevc;

import org.jspecify.annotations.NullMarked;
