/**
 * Runs ffmpeg so that it writes raw pictures and AAC. Start at {@link
 * io.mendcast.input.capture.source.PictureSource}, which has one class for each kind of input.
 *
 * <p>A first, short run finds the {@code SourceFormat}. From that follows the {@code Conversion}
 * that all later runs apply, so the encoder sees one format whatever the source does.
 */
@NullMarked
package io.mendcast.input.capture.source;

import org.jspecify.annotations.NullMarked;
