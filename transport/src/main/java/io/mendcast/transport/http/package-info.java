/**
 * A small HTTP server. Start at {@link io.mendcast.transport.http.HttpStream}, which serves a live
 * stream, or at {@link io.mendcast.transport.http.DocumentServer}, which serves pages. Those on one
 * address share an {@code HttpPort}.
 */
@NullMarked
package io.mendcast.transport.http;

import org.jspecify.annotations.NullMarked;
