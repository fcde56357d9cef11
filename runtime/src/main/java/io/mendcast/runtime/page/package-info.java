/**
 * What the pages of {@code share} and {@code watch} have in common. Start at {@link
 * io.mendcast.runtime.page.PrivatePage}, which lets only its user in. {@code OpenTabs} knows who is
 * looking, and {@code SingleInstance} leads a second start to the page of the first.
 */
@NullMarked
package io.mendcast.runtime.page;

import org.jspecify.annotations.NullMarked;
