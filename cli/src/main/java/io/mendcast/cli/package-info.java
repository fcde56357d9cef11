/**
 * The commands. {@link io.mendcast.cli.Main} lists them and turns each {@code Failure} into one
 * line and an exit code; {@code Values} reads what people write in their settings.
 *
 * <p>A {@code ChannelCommand} declares the settings of a role. A {@code Channel} runs one stream
 * with them, and a {@code Service} runs the channels of a process. {@code Sources} merges flags,
 * variables and a {@code ConfigFile} into {@code ChannelSettings}, and a {@code ConfigWatch}
 * follows the file.
 */
@NullMarked
package io.mendcast.cli;

import org.jspecify.annotations.NullMarked;
