/**
 * Who needs a key frame. Start at {@link io.mendcast.sender.keyframes.KeyFrameDemand}.
 * docs/internals/feedback.md explains the method.
 */
@NullMarked
package io.mendcast.sender.keyframes;

import org.jspecify.annotations.NullMarked;
