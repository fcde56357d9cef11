/**
 * Holds the built jar to two promises: programs written against a release keep working, and what
 * users stored with it still opens. Start at {@code CompatibilityTest}. {@code Topic} lists what is
 * held, and {@code RecordRelease} tells how to add a release.
 */
package io.mendcast.dist.compatibility;
