/**
 * Encodes pictures as they come, steered by what receivers lack. Start at {@link
 * io.mendcast.encoder.LiveEncoder}.
 */
@NullMarked
package io.mendcast.encoder;

import org.jspecify.annotations.NullMarked;
