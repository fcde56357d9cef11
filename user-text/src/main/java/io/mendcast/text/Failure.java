package io.mendcast.text;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.AccessDeniedException;
import java.nio.file.FileSystemException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.Objects;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * Ends a command or a channel with one line, which names the thing, the cause and the next step.
 */
public final class Failure extends RuntimeException {
  private static final long serialVersionUID = 1;

  private final boolean usage;

  private Failure(String message, boolean usage) {
    super(message);
    this.usage = usage;
  }

  /** The settings, or what they name, are wrong, so trying again cannot help. */
  public static Failure usage(String message) {
    return new Failure(message, true);
  }

  /** Something went wrong at run time. */
  public static Failure atRunTime(String message) {
    return new Failure(message, false);
  }

  /** Fails unless the user has named a file that can be read. */
  public static void requireReadable(Path file) {
    if (!Files.exists(file)) {
      throw usage(file + ": no such file; check the path");
    }
    if (Files.isDirectory(file)) {
      throw usage(file + " is a folder; name a file");
    }
    if (!Files.isReadable(file)) {
      throw usage(file + ": permission denied; make it readable for this user");
    }
  }

  /** Fails unless the option names a file that can be written, or made. */
  public static void requireWritable(String option, Path file) {
    if (Files.isDirectory(file)) {
      throw usage(option + " " + file + " is a folder; name a file");
    }
    if (!Files.isWritable(Files.exists(file) ? file : file.toAbsolutePath().resolveSibling("."))) {
      throw usage(
          option
              + " "
              + file
              + " cannot be written; check that its folder exists, and the permissions");
    }
  }

  /** Returns the line for the user, or nothing for a bug, whose report needs the stack trace. */
  public static Optional<String> explain(Throwable thrown) {
    Throwable cause = thrown instanceof UncheckedIOException ? thrown.getCause() : thrown;
    if (cause instanceof IOException e) {
      return Optional.of(describe(e));
    }
    return cause instanceof Failure ? Optional.ofNullable(cause.getMessage()) : Optional.empty();
  }

  /** Puts a failure in words; for the commonest ones the JDK gives only the file's name. */
  public static String describe(IOException e) {
    if (e instanceof FileSystemException failed && failed.getReason() == null) {
      if (e instanceof NoSuchFileException) {
        return failed.getFile() + ": no such file or folder; check the path";
      }
      if (e instanceof AccessDeniedException) {
        return failed.getFile() + ": permission denied; check its owner and mode";
      }
    }
    return Objects.requireNonNullElse(e.getMessage(), e.toString());
  }

  /** Tells whether the user must change something before another try can work. */
  public boolean isUsage() {
    return usage;
  }

  /** Throws what another thread has met, if that is an IOException or unchecked. */
  public static void throwIfAny(@Nullable Throwable met) throws IOException {
    if (met instanceof IOException e) {
      throw e;
    }
    if (met instanceof RuntimeException e) {
      throw e;
    }
    if (met instanceof Error e) {
      throw e;
    }
  }
}
