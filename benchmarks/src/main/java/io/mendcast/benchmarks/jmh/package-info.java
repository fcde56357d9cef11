/** JMH benchmarks. Each class stands alone; {@code java -jar benchmarks.jar NAME} runs one. */
@NullMarked
package io.mendcast.benchmarks.jmh;

import org.jspecify.annotations.NullMarked;
