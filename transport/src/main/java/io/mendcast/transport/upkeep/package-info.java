/**
 * The rules for looking after a socket: how large its buffer should be, and when to join its group
 * again. They touch no socket themselves.
 */
@NullMarked
package io.mendcast.transport.upkeep;

import org.jspecify.annotations.NullMarked;
