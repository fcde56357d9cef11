/**
 * The web output. Start at {@link io.mendcast.web.WebChannel}, which is one stream of a {@code
 * WebSite}. A {@code PieceCutter} cuts the stream at its frames, {@code LatestGop} keeps the pieces
 * that a new player starts with, and {@code SegmentCutter} gathers them for {@code Hls}. The page's
 * scripts are among the resources, and start at {@code page.js}.
 */
@NullMarked
package io.mendcast.web;

import org.jspecify.annotations.NullMarked;
