package io.mendcast.input;

import io.mendcast.codec.h264.H264Splitter;
import io.mendcast.codec.ts.TsFramer;
import io.mendcast.input.ffmpeg.Head;
import io.mendcast.input.ffmpeg.Recording;
import io.mendcast.input.remote.NetworkSource;
import io.mendcast.input.remote.RemoteSettings;
import io.mendcast.text.Failure;
import io.mendcast.text.FileNames;
import io.mendcast.transport.socket.SystemClock;
import java.io.FileDescriptor;
import java.io.FileInputStream;
import java.io.FilterInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.PushbackInputStream;
import java.nio.file.Files;
import java.nio.file.Path;

/**
 * A stream that is read rather than received: a file, a pipe, or what ffmpeg makes of something.
 *
 * @param name what to call it in messages
 */
public record StreamSource(String name, StreamSource.Kind kind, StreamSource.Opener opener) {
  /** Enough to show TS packets, and less than a camera's first picture. */
  private static final int FIRST_LOOK_BYTES = 1024;

  /** What the bytes come from. */
  public enum Kind {
    /** MPEG-TS that is all there, and opens at once. */
    STORED,
    /** A file that ffmpeg repacks. */
    FFMPEG,
    PIPE,
    /** A camera or a server, which may be away for a while. */
    NETWORK
  }

  /** Opens the source anew, for MPEG-TS of any framing. It may block until there is some. */
  public interface Opener {
    InputStream open() throws IOException;

    /** Tells whether what was last opened is over when it ends, or is to be connected again. */
    default boolean isRecording() {
      return true;
    }

    /** Tells whether what was last opened is known to come ahead of its time. */
    default boolean comesEarly() {
      return false;
    }

    /** Has video that MPEG-TS cannot carry converted, and not refused. */
    default void convertVideo() {}

    /** Ends whatever was started for the source. Any thread may call it. */
    default void close() {}
  }

  /** Reads MPEG-TS as it is, and other formats through ffmpeg. */
  public static StreamSource file(Path path) throws IOException {
    StreamSource source = fileOrSdp(path);
    if (source.kind == Kind.NETWORK) {
      throw Failure.usage(
          source.name + " describes a live stream, which only send reads; name a recording");
    }
    return source;
  }

  public static StreamSource standardInput() {
    return pipe("standard input", () -> withoutSeeking(new FileInputStream(FileDescriptor.in)));
  }

  /** Like {@link #file}, but it also takes the live stream that an SDP file describes. */
  public static StreamSource fileOrSdp(Path path) throws IOException {
    Failure.requireReadable(path);
    String name = FileNames.shown(path);
    Opener direct = () -> withoutSeeking(Files.newInputStream(path));
    if (!Files.isRegularFile(path)) {
      return pipe(name, direct);
    }
    try (InputStream in = direct.open()) {
      Head head = Head.ofLocal(in);
      if (head.isEmpty()) {
        throw Failure.usage(name + " is empty, so it is not a stream; check the file");
      }
      if (head.isTs()) {
        return new StreamSource(name, Kind.STORED, direct);
      }
      return head.isSdp()
          ? network(NetworkSource.sdp(name, head.text()))
          : new StreamSource(name, Kind.FFMPEG, new RecordingOpener(new Recording(path)));
    }
  }

  static StreamSource url(String url, RemoteSettings settings) {
    return network(NetworkSource.url(url, settings));
  }

  private static StreamSource network(NetworkSource source) {
    return new StreamSource(source.name(), Kind.NETWORK, new NetworkOpener(source));
  }

  private static StreamSource pipe(String name, Opener opener) {
    return new StreamSource(
        name,
        Kind.PIPE,
        () -> {
          PushbackInputStream in = new PushbackInputStream(opener.open(), FIRST_LOOK_BYTES);
          if (isRawH264(in)) {
            return new RawH264Stream(name, in, SystemClock::nowNanos);
          }
          Head head = Head.ofLocal(in);
          if (!head.isTs()) {
            in.close();
            throw head.isEmpty()
                ? Failure.atRunTime(name + " ended without data; check the program that feeds it")
                : Failure.usage(
                    name
                        + " is not an MPEG-TS stream or raw H.264; feed it from: ffmpeg -i FILE -c copy -f mpegts -");
          }
          return head.whole();
        });
  }

  /** MPEG-TS that was cut in mid-packet may begin with a start code too. */
  private static boolean isRawH264(PushbackInputStream in) throws IOException {
    byte[] first = in.readNBytes(FIRST_LOOK_BYTES);
    in.unread(first);
    return H264Splitter.begins(first) && !TsFramer.looksLikeTransportStream(first, 0, first.length);
  }

  /** The JDK's streams seek to tell what is available, which a pipe may refuse. */
  private static InputStream withoutSeeking(InputStream in) {
    return new FilterInputStream(in) {
      @Override
      public int available() {
        return 0;
      }
    };
  }

  private record RecordingOpener(Recording recording) implements Opener {
    @Override
    public InputStream open() throws IOException {
      return recording.open();
    }

    @Override
    public boolean comesEarly() {
      return true;
    }

    @Override
    public void close() {
      recording.close();
    }
  }

  private record NetworkOpener(NetworkSource source) implements Opener {
    @Override
    public InputStream open() throws IOException {
      return source.open();
    }

    @Override
    public boolean isRecording() {
      return source.isRecording();
    }

    @Override
    public boolean comesEarly() {
      return source.comesEarly();
    }

    @Override
    public void convertVideo() {
      source.convertVideo();
    }

    @Override
    public void close() {
      source.close();
    }
  }
}
