/**
 * Chooses what each frame is predicted from, whatever the codec. Start at {@link
 * io.mendcast.encoder.steering.Steering}.
 */
@NullMarked
package io.mendcast.encoder.steering;

import org.jspecify.annotations.NullMarked;
