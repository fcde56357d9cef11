/**
 * How an HEVC frame is divided and predicted: what a motion search finds. Start at {@link
 * io.mendcast.encoder.blocks.Blocks}.
 */
@NullMarked
package io.mendcast.encoder.blocks;

import org.jspecify.annotations.NullMarked;
