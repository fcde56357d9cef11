package io.mendcast.testkit;

import java.lang.annotation.ElementType;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.lang.annotation.Target;
import org.junit.jupiter.api.Tag;

/**
 * Marks a {@link Slow} test of how Mendcast drives ffmpeg, which may differ between its versions.
 * {@code testkit/with-ffmpeg} runs these on others than the system's.
 */
@Target({ElementType.TYPE, ElementType.METHOD})
@Retention(RetentionPolicy.RUNTIME)
@Tag("ffmpeg")
public @interface EveryFfmpeg {}
