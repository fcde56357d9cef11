package io.mendcast.runtime.input;

import io.mendcast.codec.ts.TsFramer;
import io.mendcast.runtime.Failure;
import io.mendcast.runtime.Secrets;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.FileInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.SequenceInputStream;
import java.nio.file.Files;
import java.nio.file.Path;

/**
 * A stream that is read rather than received: a file, a pipe, or what ffmpeg makes of something.
 *
 * @param name what to call it in messages
 */
public record StreamSource(String name, StreamSource.Kind kind, StreamSource.Opener opener) {
  /** How much junk may come before the first TS packets. */
  private static final int MAX_HEAD_BYTES = 1 << 20;

  private static final int FIRST_LOOK_BYTES = 4096;

  /** What the bytes come from. */
  public enum Kind {
    /** MPEG-TS that is all there, and opens at once. */
    STORED,
    FFMPEG,
    PIPE
  }

  /** Opens the source anew, for MPEG-TS of any framing. It may block until there is some. */
  public interface Opener {
    InputStream open() throws IOException;
  }

  /** Reads MPEG-TS as it is, and other formats through ffmpeg. */
  public static StreamSource file(Path path) throws IOException {
    Failure.requireReadable(path);
    // Unlike Files.newInputStream, this never seeks, which a named pipe would refuse.
    Opener direct = () -> new FileInputStream(path.toFile());
    if (!Files.isRegularFile(path)) {
      return pipe(path.toString(), direct);
    }
    try (InputStream in = direct.open()) {
      byte[] head = readHead(in);
      if (head.length == 0) {
        throw Failure.usage(path + " is empty, so it is not a stream; check the file");
      }
      return isTs(head)
          ? new StreamSource(path.toString(), Kind.STORED, direct)
          : new StreamSource(path.toString(), Kind.FFMPEG, () -> FfmpegStream.remux(path));
    }
  }

  public static StreamSource standardInput() {
    return pipe("standard input", () -> System.in);
  }

  static StreamSource url(String url) {
    return new StreamSource(Secrets.hide(url), Kind.FFMPEG, () -> FfmpegStream.pull(url));
  }

  private static StreamSource pipe(String name, Opener opener) {
    return new StreamSource(
        name,
        Kind.PIPE,
        () -> {
          InputStream in = opener.open();
          byte[] head = readHead(in);
          if (!isTs(head)) {
            in.close();
            throw head.length == 0
                ? Failure.atRunTime(name + " ended without data; check the program that feeds it")
                : Failure.usage(
                    name
                        + " is not an MPEG-TS stream; feed it from: ffmpeg -i FILE -c copy -f mpegts -");
          }
          return new SequenceInputStream(new ByteArrayInputStream(head), in);
        });
  }

  /** Reads just enough to tell whether it is MPEG-TS, since a live pipe is delayed by as much. */
  private static byte[] readHead(InputStream in) throws IOException {
    ByteArrayOutputStream head = new ByteArrayOutputStream();
    byte[] more = new byte[MAX_HEAD_BYTES / 2];
    for (int size = FIRST_LOOK_BYTES; size <= MAX_HEAD_BYTES; size *= 2) {
      head.write(more, 0, in.readNBytes(more, 0, size - head.size()));
      if (head.size() < size || isTs(head.toByteArray())) {
        break;
      }
    }
    return head.toByteArray();
  }

  private static boolean isTs(byte[] head) {
    return TsFramer.looksLikeTransportStream(head, 0, head.length);
  }
}
