/**
 * Joins an engine to sockets and the clock. Start at {@link io.mendcast.transport.driver.Driver};
 * its three subclasses add what each role needs: a way in for the stream, a way out, or neither.
 */
@NullMarked
package io.mendcast.transport.driver;

import org.jspecify.annotations.NullMarked;
