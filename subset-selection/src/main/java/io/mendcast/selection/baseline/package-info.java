/** The schemes that subset selection is compared with: plain resends, and Type-II hybrid ARQ. */
@NullMarked
package io.mendcast.selection.baseline;

import org.jspecify.annotations.NullMarked;
