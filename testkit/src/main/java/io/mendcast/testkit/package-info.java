/** What tests in several modules share. Start at {@link io.mendcast.testkit.Needs}. */
@NullMarked
package io.mendcast.testkit;

import org.jspecify.annotations.NullMarked;
