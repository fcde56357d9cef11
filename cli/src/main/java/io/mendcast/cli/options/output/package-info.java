/** The settings that say where a stream and its totals go. The roles and commands mix them in. */
@NullMarked
package io.mendcast.cli.options.output;

import org.jspecify.annotations.NullMarked;
