/**
 * The page of {@code mendcast share}, on which a browser captures and encodes. Start at {@link
 * io.mendcast.runtime.share.SharePage}. The page's scripts are resources of this package.
 */
@NullMarked
package io.mendcast.runtime.share;

import org.jspecify.annotations.NullMarked;
