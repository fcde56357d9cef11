package io.mendcast.input.capture.prepared;

import static java.nio.file.StandardOpenOption.CREATE_NEW;
import static java.nio.file.StandardOpenOption.DELETE_ON_CLOSE;
import static java.nio.file.StandardOpenOption.READ;
import static java.nio.file.StandardOpenOption.WRITE;

import io.mendcast.encoder.blocks.Analysis;
import io.mendcast.encoder.blocks.BlockBytes;
import io.mendcast.text.LocalFiles;
import java.io.ByteArrayOutputStream;
import java.io.Closeable;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.nio.channels.Channels;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.UUID;
import java.util.zip.DeflaterOutputStream;
import org.jspecify.annotations.Nullable;

/**
 * Writes a prepared recording, which appears whole or not at all. Until then it is in a file that
 * the system removes however the process ends.
 */
public final class PreparedWriter implements Closeable {
  private final Path target;
  private final FileChannel scratch;
  private int pictures;

  /** Begins one. */
  public PreparedWriter(Path target, PreparedHeader header) throws IOException {
    this.target = target;
    scratch = FileChannel.open(newName(), CREATE_NEW, READ, WRITE, DELETE_ON_CLOSE);
    try {
      write(ByteBuffer.wrap(PreparedFile.magic()));
      write(ByteBuffer.allocate(Short.BYTES).putShort(0, (short) PreparedFile.VERSION));
      write(new Chunk(Chunk.HEADER, 0, header.bytes()).bytes());
    } catch (IOException e) {
      scratch.close();
      throw e;
    }
  }

  /** Adds a picture's search, or null for a picture that follows no other. */
  public void add(@Nullable Analysis search) throws IOException {
    ByteArrayOutputStream body = new ByteArrayOutputStream();
    if (search != null) {
      try (OutputStream packed = new DeflaterOutputStream(body)) {
        packed.write(BlockBytes.write(search));
      }
    }
    write(new Chunk(Chunk.PICTURE, pictures++, body.toByteArray()).bytes());
  }

  /** Returns how many pictures have been added. */
  public int pictures() {
    return pictures;
  }

  /** Puts the whole file in the target's place. */
  public void finish() throws IOException {
    write(new Chunk(Chunk.END, pictures, new byte[0]).bytes());
    Path draft = newName();
    draft.toFile().deleteOnExit();
    try {
      try (FileChannel out = FileChannel.open(draft, CREATE_NEW, WRITE)) {
        Channels.newInputStream(scratch.position(0)).transferTo(Channels.newOutputStream(out));
        out.force(true);
      }
      LocalFiles.replace(draft, target);
    } catch (IOException e) {
      Files.deleteIfExists(draft);
      throw unwritable(e);
    }
  }

  @Override
  public void close() throws IOException {
    scratch.close();
  }

  private void write(ByteBuffer bytes) throws IOException {
    try {
      while (bytes.hasRemaining()) {
        scratch.write(bytes);
      }
    } catch (IOException e) {
      throw unwritable(e);
    }
  }

  private IOException unwritable(IOException cause) {
    return new IOException(
        "cannot write %s: %s; check the free space".formatted(target, cause.getMessage()), cause);
  }

  private Path newName() {
    return target.toAbsolutePath().resolveSibling(".mendcast-" + UUID.randomUUID());
  }
}
