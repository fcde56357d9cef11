/**
 * What uses the built-in clip. Start at {@link io.mendcast.cli.demo.DemoCommand}, which runs a
 * {@code DemoChannel} for each case that it compares. {@link io.mendcast.cli.demo.WarmUp} plays the
 * clip in the simulator when a role starts.
 */
@NullMarked
package io.mendcast.cli.demo;

import org.jspecify.annotations.NullMarked;
