package io.mendcast.text;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermission;
import java.util.Optional;

/** What Linux and macOS have in common. */
sealed interface Unix extends Platform permits Linux, MacOs {
  @Override
  default Terminal terminal() {
    return new UnixTerminal();
  }

  @Override
  default void keepTimersFine() {}

  @Override
  default Optional<String> interfaceAlias(int index) {
    return Optional.empty();
  }

  @Override
  default Optional<String> howToMakePrivate(Path file) {
    try {
      return Files.getPosixFilePermissions(file).contains(PosixFilePermission.OTHERS_READ)
          ? Optional.of("chmod 600 " + file)
          : Optional.empty();
    } catch (IOException | UnsupportedOperationException cannotTell) {
      return Optional.empty();
    }
  }
}
