/**
 * What a packet's payload holds: whole TS packets, or their compact form. A {@link
 * io.mendcast.protocol.payload.PayloadBuilder} makes either, and {@link
 * io.mendcast.protocol.payload.Expander} turns the compact form back.
 */
@NullMarked
package io.mendcast.protocol.payload;

import org.jspecify.annotations.NullMarked;
