package io.mendcast.input.remote;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import com.google.common.primitives.Ints;
import java.io.DataInputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;

/** A request or a reply of HTTP or RTSP, with one character for each byte. */
record Message(String firstLine, List<String> headers, String body) {
  private static final int MAX_BYTES = 1 << 20;

  static Message read(DataInputStream in) throws IOException {
    List<String> lines = new ArrayList<>();
    StringBuilder line = new StringBuilder();
    for (int count = 0; count < MAX_BYTES; count++) {
      int next = in.readUnsignedByte();
      if (next != '\n') {
        line.append(next == '\r' ? "" : (char) next);
      } else if (!line.isEmpty()) {
        lines.add(line.toString());
        line.setLength(0);
      } else if (lines.isEmpty()) {
        return new Message("", List.of(), "");
      } else {
        return new Message(lines.get(0), lines.subList(1, lines.size()), "").withBodyFrom(in);
      }
    }
    throw new IOException("the server's answer has no end");
  }

  /** Returns a word of the first line: a request's method and target, or a reply's status at 1. */
  String word(int index) {
    String[] words = firstLine.split(" +", -1);
    return index < words.length ? words[index] : "";
  }

  List<String> values(String name) {
    return headers.stream()
        .filter(line -> line.regionMatches(true, 0, name + ":", 0, name.length() + 1))
        .map(line -> line.substring(name.length() + 1).strip())
        .toList();
  }

  Optional<String> value(String name) {
    return values(name).stream().findFirst();
  }

  void writeTo(OutputStream out) throws IOException {
    StringBuilder text = new StringBuilder(firstLine).append("\r\n");
    headers.forEach(line -> text.append(line).append("\r\n"));
    out.write((text + "\r\n" + body).getBytes(ISO_8859_1));
  }

  private Message withBodyFrom(DataInputStream in) throws IOException {
    int length = value("Content-Length").map(Ints::tryParse).orElse(0);
    if (length < 0 || length > MAX_BYTES) {
      throw new IOException("the server's answer is too long");
    }
    return new Message(firstLine, headers, new String(in.readNBytes(length), ISO_8859_1));
  }
}
