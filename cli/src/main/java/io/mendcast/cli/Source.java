package io.mendcast.cli;

import io.mendcast.codec.ts.TsFramer;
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
record Source(String name, Source.Kind kind, Source.Opener opener) {
  /** How much junk may come before the first TS packets. */
  private static final int MAX_HEAD_BYTES = 1 << 20;

  private static final int FIRST_LOOK_BYTES = 4096;

  enum Kind {
    /** MPEG-TS that is all there, and opens at once. */
    STORED,
    FFMPEG,
    PIPE
  }

  /** Opens the source anew, for MPEG-TS of any framing. It may block until there is some. */
  interface Opener {
    InputStream open() throws IOException;
  }

  /** Reads MPEG-TS as it is, and other formats through ffmpeg. */
  static Source file(Path path) throws IOException {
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
          ? new Source(path.toString(), Kind.STORED, direct)
          : new Source(path.toString(), Kind.FFMPEG, () -> Ffmpeg.remux(path));
    }
  }

  static Source standardInput() {
    return pipe("standard input", () -> System.in);
  }

  static Source rtsp(String url) {
    return new Source(Secrets.hide(url), Kind.FFMPEG, () -> Ffmpeg.pull(url));
  }

  private static Source pipe(String name, Opener opener) {
    return new Source(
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

  /** Reads no more than it takes to tell, since a live pipe is delayed by as much. */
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
