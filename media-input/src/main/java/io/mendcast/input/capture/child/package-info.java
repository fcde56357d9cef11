/**
 * Runs one of ffmpeg's encoders as a child process. Start at {@link
 * io.mendcast.input.capture.child.ChildEncoder}.
 */
@NullMarked
package io.mendcast.input.capture.child;

import org.jspecify.annotations.NullMarked;
