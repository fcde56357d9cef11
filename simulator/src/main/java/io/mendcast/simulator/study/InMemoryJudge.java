package io.mendcast.simulator.study;

import io.mendcast.simulator.picture.Judge;
import io.mendcast.simulator.picture.PictureScore;
import java.io.Closeable;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;

/** Shows streams that are held in memory to the {@link Judge}, which reads files. */
public final class InMemoryJudge implements Closeable {
  private final Scratch original;
  private final Judge judge;

  private record Scratch(Path path) implements Closeable {
    static Scratch of(byte[] stream) throws IOException {
      Path path = Files.createTempFile("mendcast-", ".ts");
      path.toFile().deleteOnExit();
      return new Scratch(Files.write(path, stream));
    }

    @Override
    public void close() throws IOException {
      Files.delete(path);
    }
  }

  /** Decodes the clip that was sent. */
  public InMemoryJudge(byte[] clip) throws IOException {
    original = Scratch.of(clip);
    try {
      judge = Judge.of(original.path());
    } catch (IOException e) {
      original.close();
      throw e;
    }
  }

  public PictureScore judge(byte[] output) throws IOException {
    try (Scratch file = Scratch.of(output)) {
      return judge.judge(file.path());
    }
  }

  byte[] still(byte[] output, int frame) throws IOException {
    try (Scratch file = Scratch.of(output)) {
      return judge.still(file.path(), frame);
    }
  }

  @Override
  public void close() throws IOException {
    try (original) {
      judge.close();
    }
  }
}
