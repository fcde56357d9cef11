/**
 * What an encoder is told, and what it tells. Start at {@link
 * io.mendcast.encoder.settings.EncoderSettings}.
 */
@NullMarked
package io.mendcast.encoder.settings;

import org.jspecify.annotations.NullMarked;
