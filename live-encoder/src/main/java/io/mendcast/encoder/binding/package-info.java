/**
 * What the bindings of x264 and x265 share: {@link io.mendcast.encoder.binding.NativeLibraries}.
 */
@NullMarked
package io.mendcast.encoder.binding;

import org.jspecify.annotations.NullMarked;
