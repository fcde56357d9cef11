/**
 * Hundreds of receivers behind real proxy processes, on the loopback interface. Start at {@link
 * io.mendcast.campus.Campus}.
 */
@NullMarked
package io.mendcast.campus;

import org.jspecify.annotations.NullMarked;
