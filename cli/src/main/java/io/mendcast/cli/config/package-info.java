/**
 * Settings from flags, variables and a config file. Start at {@link
 * io.mendcast.cli.config.SettingsResolver}, which merges the three into the {@code ChannelSettings}
 * of each channel of a {@code Role}. {@code ConfigText} reads the file, {@code ConfigFile} checks
 * its keys, and {@code ConfigWatch} follows it while the channels run. {@code ConfiguredChannels}
 * works out what an edit changes of them.
 */
@NullMarked
package io.mendcast.cli.config;

import org.jspecify.annotations.NullMarked;
