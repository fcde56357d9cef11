/**
 * The headers of HEVC, as far as they tell which frames refer to which. Start at {@link
 * io.mendcast.codec.hevc.HevcParser}.
 */
@NullMarked
package io.mendcast.codec.hevc;

import org.jspecify.annotations.NullMarked;
