/**
 * The stream as it was sent. {@link io.mendcast.sender.stream.Packetizer} makes the packets, {@link
 * io.mendcast.sender.stream.PacketLog} keeps them for repair, and {@link
 * io.mendcast.sender.stream.SentFrames} knows the frames in them.
 */
@NullMarked
package io.mendcast.sender.stream;

import org.jspecify.annotations.NullMarked;
