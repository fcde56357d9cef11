package io.mendcast.input.capture.prepared;

import com.google.common.hash.HashCode;
import com.google.common.hash.Hasher;
import com.google.common.hash.Hashing;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Path;

/** Tells one source file from another, by its size and SHA-256. */
public record Fingerprint(long size, HashCode digest) {
  static final int DIGEST_BYTES = 32;

  /** Of a larger file, only so many pieces are read, so that sending starts within seconds. */
  private static final int PIECES = 256;

  private static final int PIECE_BYTES = 1 << 20;

  /** Reads a file. */
  public static Fingerprint of(Path file) throws IOException {
    try (FileChannel in = FileChannel.open(file)) {
      long size = in.size();
      long step = Math.max(PIECE_BYTES, (size + PIECES - 1) / PIECES);
      Hasher hasher = Hashing.sha256().newHasher();
      ByteBuffer piece = ByteBuffer.allocate(PIECE_BYTES);
      for (long start = 0; start < size; start += step) {
        piece.clear();
        for (int count = 0; count >= 0 && piece.hasRemaining(); ) {
          count = in.read(piece, start + piece.position());
        }
        hasher.putBytes(piece.flip());
      }
      return new Fingerprint(size, hasher.hash());
    }
  }
}
