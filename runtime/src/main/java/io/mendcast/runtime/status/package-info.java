/**
 * Shows how the channels of a process are doing. Start at {@link
 * io.mendcast.runtime.status.StatusMonitor}, which has each channel diagnosed once a second. {@code
 * StatusDocuments} serves the result as a page, as JSON and as {@code Metrics}.
 *
 * <p>Only this package uses the JSON and Prometheus libraries, so that the API can do without them.
 */
@NullMarked
package io.mendcast.runtime.status;

import org.jspecify.annotations.NullMarked;
