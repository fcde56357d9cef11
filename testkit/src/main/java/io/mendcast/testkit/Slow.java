package io.mendcast.testkit;

import java.lang.annotation.ElementType;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.lang.annotation.Target;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.extension.ExtendWith;

/**
 * Puts a test, or all of a class, in the slow tier, which only {@code mvn verify -Pslow} runs. It
 * is for tests that {@linkplain Needs need} more than a JDK, and for those that take long.
 */
@Target({ElementType.TYPE, ElementType.METHOD})
@Retention(RetentionPolicy.RUNTIME)
@Tag("slow")
@ExtendWith(SlowTier.class)
public @interface Slow {}
