package io.mendcast.input.ffmpeg;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.mendcast.codec.ts.TsFramer;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.SequenceInputStream;

/** The first bytes of a source, which tell whether it is MPEG-TS or needs ffmpeg. */
public final class Head {
  /** How much junk may come before the first TS packets of a file or a pipe. */
  private static final int MAX_BYTES = 1 << 20;

  /** Less from the network, where a slow stream of another format would take minutes. */
  private static final int MAX_NETWORK_BYTES = 8192;

  private static final int FIRST_LOOK_BYTES = 4096;

  private final byte[] bytes;
  private final InputStream rest;

  private Head(InputStream in, int maxBytes) throws IOException {
    ByteArrayOutputStream head = new ByteArrayOutputStream();
    byte[] more = new byte[maxBytes / 2];
    // It reads just enough, since a live source is delayed by as much.
    for (int size = FIRST_LOOK_BYTES; size <= maxBytes; size *= 2) {
      head.write(more, 0, in.readNBytes(more, 0, size - head.size()));
      if (head.size() < size || looksLikeTs(head.toByteArray())) {
        break;
      }
    }
    bytes = head.toByteArray();
    rest = in;
  }

  /** Reads the head of a file or a pipe. */
  public static Head ofLocal(InputStream in) throws IOException {
    return new Head(in, MAX_BYTES);
  }

  public static Head of(InputStream fromNetwork) throws IOException {
    return new Head(fromNetwork, MAX_NETWORK_BYTES);
  }

  public boolean isEmpty() {
    return bytes.length == 0;
  }

  public boolean isTs() {
    return looksLikeTs(bytes);
  }

  /** Tells whether it is a session description (RFC 8866). */
  public boolean isSdp() {
    return (startsWith("v=0") || startsWith("SDP:")) && text().contains("\nm=");
  }

  /** Tells whether it has no control characters but those of text, which media never do. */
  boolean isText() {
    return text().chars().allMatch(each -> each >= ' ' || "\t\n\f\r\033".indexOf(each) >= 0);
  }

  /** Returns the head as text, without a byte order mark or space before it. */
  public String text() {
    return new String(bytes, UTF_8).replace("\uFEFF", "").stripLeading();
  }

  /** Returns the source from its start. */
  public InputStream whole() {
    return new SequenceInputStream(new ByteArrayInputStream(bytes), rest);
  }

  boolean startsWith(String prefix) {
    return text().startsWith(prefix);
  }

  private static boolean looksLikeTs(byte[] head) {
    return TsFramer.looksLikeTransportStream(head, 0, head.length);
  }
}
