/**
 * Where a sender's stream comes from. Start at {@link io.mendcast.input.InputSettings}, which opens
 * the right {@link io.mendcast.input.Input} for each kind of endpoint, through an {@code
 * InputOpening}.
 *
 * <p>Datagrams come at their own pace, so a {@code UdpInput} only picks and orders them. What is
 * read from a {@code StreamSource} has no pace of its own: a {@code PacedInput} has a {@code
 * SourceReader} pass it through a {@code ReadAhead} to the {@code PacingLoop}. A {@code
 * CallerInput} takes the stream from a program's own thread, and uses the same loop for recordings.
 */
@NullMarked
package io.mendcast.input;

import org.jspecify.annotations.NullMarked;
