package io.mendcast.runtime.recording;

import static java.nio.file.StandardOpenOption.CREATE;
import static java.nio.file.StandardOpenOption.WRITE;

import io.mendcast.text.FileNames;
import java.io.Closeable;
import java.io.IOException;
import java.net.URI;
import java.nio.channels.FileChannel;
import java.nio.channels.OverlappingFileLockException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.regex.Pattern;

/** A file that was empty or new, and that no other recording can take until this is closed. */
record RecordingName(Path path, FileChannel lock) implements Closeable {
  private static final Pattern MP4 = Pattern.compile("(?i)\\.(mp4|m4a|m4v)\\z");

  static boolean isOfMp4(Path file) {
    return MP4.matcher(file.toString()).find();
  }

  /** Takes {@code talk.mp4}, or else the first of {@code talk-2.mp4} and so on that is free. */
  static RecordingName claim(Path wanted) throws IOException {
    for (int number = 1; ; number++) {
      Path path = number == 1 ? wanted : numbered(wanted, number);
      if (Files.exists(path) && (!Files.isRegularFile(path) || Files.size(path) > 0)) {
        continue;
      }
      FileChannel channel = FileChannel.open(path, CREATE, WRITE);
      if (takesLock(channel) && channel.size() == 0) {
        return new RecordingName(path, channel);
      }
      channel.close();
    }
  }

  /** A URI keeps the bytes of a name that the locale cannot spell. */
  private static Path numbered(Path file, int number) {
    String uri = MP4.matcher(file.toUri().toString()).replaceFirst("-" + number + "$0");
    return file.resolveSibling(Path.of(URI.create(uri)).getFileName());
  }

  /** The lock is far past the end, since on Windows it would keep ffmpeg from writing. */
  private static boolean takesLock(FileChannel channel) {
    try {
      return channel.tryLock(Long.MAX_VALUE - 1, 1, /* shared= */ false) != null;
    } catch (OverlappingFileLockException e) {
      return false;
    } catch (IOException e) {
      return true; // Some network file systems have no locks.
    }
  }

  /** Removes the file if nothing was written to it. */
  @Override
  public void close() throws IOException {
    lock.close();
    if (Files.isRegularFile(path) && Files.size(path) == 0) {
      Files.delete(path);
    }
  }

  @Override
  public String toString() {
    return FileNames.shown(path);
  }
}
