/**
 * The setting of the thesis (section 5.4), run on the production planners: a packet a frame, one
 * round of repair a GOP, perfect feedback. Start at {@link io.mendcast.simulator.gop.GopRun}.
 */
@NullMarked
package io.mendcast.simulator.gop;

import org.jspecify.annotations.NullMarked;
