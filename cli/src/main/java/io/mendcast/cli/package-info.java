/**
 * The commands. {@link io.mendcast.cli.Main} lists them and turns each {@code Failure} into one
 * line and an exit code; {@code Values} reads what people write in their settings.
 */
@NullMarked
package io.mendcast.cli;

import org.jspecify.annotations.NullMarked;
