/**
 * Writes stand-ins for lost frames of HEVC. Start at {@link
 * io.mendcast.concealment.hevc.HevcConcealer}.
 */
@NullMarked
package io.mendcast.concealment.hevc;

import org.jspecify.annotations.NullMarked;
