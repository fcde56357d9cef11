/**
 * What the loss of a main input costs its viewers. Start at {@link
 * io.mendcast.benchmarks.backup.BackupCommand}.
 */
@NullMarked
package io.mendcast.benchmarks.backup;

import org.jspecify.annotations.NullMarked;
