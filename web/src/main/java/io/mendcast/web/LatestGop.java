package io.mendcast.web;

import java.util.ArrayList;
import java.util.List;

/** The stream since its last key frame, so that a new player has a picture at once. */
final class LatestGop {
  /** Ten seconds at 13 Mbit/s. A player that joins a longer GOP waits for the next. */
  static final int MAX_BYTES = 16 << 20;

  /** Bounds what tiny pieces take besides their bytes: a minute at 60 frames a second. */
  private static final int MAX_PIECES = 3600;

  private final List<Piece> pieces = new ArrayList<>();
  private int bytes;

  void add(Piece piece) {
    if (piece.kind() == Piece.Kind.KEY_FRAME
        || bytes + piece.bytes().length > MAX_BYTES
        || pieces.size() == MAX_PIECES) {
      pieces.clear();
      bytes = 0;
    }
    pieces.add(piece);
    bytes += piece.bytes().length;
  }

  boolean startsAtKey() {
    return !pieces.isEmpty() && pieces.get(0).kind() == Piece.Kind.KEY_FRAME;
  }

  /** Returns the tables, and the stream from the key frame to the end of a piece that follows. */
  List<byte[]> upTo(Piece pending) {
    List<Piece> past = pending.kind() == Piece.Kind.KEY_FRAME ? List.of() : pieces;
    List<byte[]> all = new ArrayList<>((past.isEmpty() ? pending : past.get(0)).tables());
    past.forEach(piece -> all.add(piece.bytes()));
    all.add(pending.bytes());
    return all;
  }
}
