/** The drill in which a config file is saved again and again while its channels run. */
@NullMarked
package io.mendcast.benchmarks.edits;

import org.jspecify.annotations.NullMarked;
