/**
 * How the channels of a process are doing. Start at {@link
 * io.mendcast.runtime.status.StatusMonitor}. Once a second it has a {@code StatusSampler} turn each
 * channel's totals into a {@link io.mendcast.runtime.status.ChannelStatus}, with a {@code
 * StatusVerdict} in words. {@code StatusDocuments} serves these as a page, as JSON and as {@code
 * Metrics}.
 *
 * <p>Only this package uses the JSON and Prometheus libraries, so that the API can do without them.
 */
@NullMarked
package io.mendcast.runtime.status;

import org.jspecify.annotations.NullMarked;
