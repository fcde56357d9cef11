/**
 * The settings of each role, declared once, as picocli options. Each is a flag, a variable and a
 * key of the config file. Start at {@link io.mendcast.cli.options.RoleOptions}: its subclasses
 * gather the other classes here, check them, and describe a channel to the runtime.
 */
@NullMarked
package io.mendcast.cli.options;

import org.jspecify.annotations.NullMarked;
