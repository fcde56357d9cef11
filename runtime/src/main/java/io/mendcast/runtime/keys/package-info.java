/**
 * Keys, and the wires that seal with them. Start at {@link io.mendcast.runtime.keys.WireFactory}. A
 * {@code KeyWatch} follows a {@code KeyFile} through its rotations, and {@code Rejections} tells
 * why datagrams are rejected.
 */
@NullMarked
package io.mendcast.runtime.keys;

import org.jspecify.annotations.NullMarked;
