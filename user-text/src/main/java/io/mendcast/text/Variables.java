package io.mendcast.text;

import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.util.Map;
import java.util.Optional;

/** The environment variables of a process. */
record Variables(Map<String, String> all) {
  Optional<String> text(String name) {
    return Optional.ofNullable(all.get(name)).filter(value -> !value.isBlank());
  }

  /** A relative path is ignored, as the XDG Base Directory Specification asks. */
  Optional<Path> folder(String name) {
    try {
      return text(name).map(FileNames::path).filter(Path::isAbsolute);
    } catch (InvalidPathException e) {
      return Optional.empty();
    }
  }

  /** Returns the user's home folder, which the named variable may move. */
  Path home(String name) {
    return folder(name).orElseGet(() -> FileNames.path(System.getProperty("user.home")));
  }
}
