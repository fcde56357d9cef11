package io.mendcast.text;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.nio.file.StandardCopyOption.REPLACE_EXISTING;
import static java.nio.file.StandardOpenOption.APPEND;
import static java.nio.file.StandardOpenOption.CREATE;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.function.Consumer;

/**
 * The log of processes that have no console. Several may share it, so none keeps it open. When it
 * is full it becomes NAME.old, in place of the one before.
 */
record LogFile(Path file) implements Consumer<String> {
  static final int MAX_BYTES = 1 << 20;

  @Override
  public void accept(String text) {
    try {
      if (!Files.exists(file)) {
        Files.createDirectories(file.resolveSibling(""));
      } else if (Files.size(file) >= MAX_BYTES) {
        Files.move(file, file.resolveSibling(file.getFileName() + ".old"), REPLACE_EXISTING);
      }
      Files.write(file, text.getBytes(UTF_8), CREATE, APPEND);
    } catch (IOException e) {
      // There is nowhere left to tell of it.
    }
  }
}
