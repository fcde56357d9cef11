/**
 * Reads values as people write them. Start at {@link io.mendcast.cli.values.Values} for numbers,
 * times and addresses; {@link io.mendcast.cli.values.EndpointParser} reads inputs and outputs.
 */
@NullMarked
package io.mendcast.cli.values;

import org.jspecify.annotations.NullMarked;
