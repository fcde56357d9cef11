package io.mendcast.input.ffmpeg;

import io.mendcast.text.FileNames;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** A file's name for ffmpeg. Java cannot pass every name to a program, so it may be a link's. */
public final class FileArgument implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(FileArgument.class);

  private final Path path;
  private final @Nullable Path folder;

  private FileArgument(Path path, @Nullable Path folder) {
    this.path = path;
    this.folder = folder;
  }

  public static FileArgument of(Path file) throws IOException {
    if (FileNames.canBeArgument(file)) {
      return new FileArgument(file, null);
    }
    Path folder = Files.createTempDirectory("mendcast");
    String extension = file.toString().replaceFirst("(?s).*?(\\.[A-Za-z0-9]{1,8})?\\z", "$1");
    FileArgument link = new FileArgument(folder.resolve("input" + extension), folder);
    try {
      Files.createSymbolicLink(link.path, file.toAbsolutePath());
      return link;
    } catch (IOException e) {
      link.close();
      throw e;
    }
  }

  public String text() {
    return path.toString();
  }

  /** Removes the link, if there is one. A run that has opened the file does not need it. */
  @Override
  public void close() {
    try {
      if (folder != null) {
        Files.deleteIfExists(path);
        Files.deleteIfExists(folder);
      }
    } catch (IOException e) {
      LOG.debug("could not remove {}", folder, e);
    }
  }
}
