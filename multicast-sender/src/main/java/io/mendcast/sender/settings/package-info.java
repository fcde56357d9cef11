/** What a sender is told: {@link io.mendcast.sender.settings.SenderSettings}. */
@NullMarked
package io.mendcast.sender.settings;

import org.jspecify.annotations.NullMarked;
