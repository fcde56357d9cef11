/**
 * Runs an {@link io.mendcast.simulator.study.Experiment} over schemes, settings and seeds. Start at
 * {@link io.mendcast.simulator.study.Study}.
 */
@NullMarked
package io.mendcast.simulator.study;

import org.jspecify.annotations.NullMarked;
