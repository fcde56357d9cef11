/**
 * Real processes on several hosts of one Linux machine, measured from outside. {@link
 * io.mendcast.lab.Lab} is the command; {@code Trial} is one run, from top to bottom. {@code
 * PeersCommand} compares Mendcast with other tools, each a {@code Peer}, in {@code TimedTrial}s.
 */
@NullMarked
package io.mendcast.lab;

import org.jspecify.annotations.NullMarked;
