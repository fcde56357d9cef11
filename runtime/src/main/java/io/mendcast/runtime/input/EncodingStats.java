package io.mendcast.runtime.input;

import io.mendcast.encoder.settings.EncoderSettings;
import io.mendcast.encoder.settings.EncoderStats;
import io.mendcast.encoder.settings.PictureFormat;

/**
 * How an input that is encoded anew has fared.
 *
 * @param skippedFrames the pictures that the host was too slow for
 */
public record EncodingStats(
    EncoderSettings settings, PictureFormat format, EncoderStats encoder, long skippedFrames) {}
