/**
 * One class for each command. Start at {@link io.mendcast.cli.command.ChannelCommand}, which is all
 * that {@code send}, {@code receive} and {@code proxy} do: read the settings, and run a channel for
 * each stream. The other commands run no channel, and each stands alone.
 */
@NullMarked
package io.mendcast.cli.command;

import org.jspecify.annotations.NullMarked;
