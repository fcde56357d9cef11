/**
 * Real processes on several hosts of one Linux machine, measured from outside. {@link
 * io.mendcast.lab.Lab} is the command; {@code Trial} is one run, from top to bottom.
 */
@NullMarked
package io.mendcast.lab;

import org.jspecify.annotations.NullMarked;
