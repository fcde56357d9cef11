package io.mendcast.sender.view;

import io.mendcast.codec.frames.FrameType;
import io.mendcast.sender.damage.WindowLosses;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/** Draws a window as the status page shows it: strings with one character for each packet. */
final class WindowGrid {
  /** A packet that touches several frames shows as the last of these. */
  private static final List<FrameType> BY_IMPORTANCE =
      List.of(FrameType.B, FrameType.P, FrameType.I);

  private WindowGrid() {}

  static SenderView.Window of(WindowLosses window, List<SenderView.Peer> receivers, boolean open) {
    List<String> losses = new ArrayList<>();
    for (SenderView.Peer receiver : receivers) {
      WindowLosses.Row row = window.row(receiver.id());
      losses.add(new String(mark(mark(blank(window), row.reported(), 'o'), row.missing(), 'x')));
    }
    String subset = new String(mark(blank(window), window.covered(), '#'));
    return new SenderView.Window(
        window.number(), open, window.parity(), contents(window), subset, List.copyOf(losses));
  }

  private static String contents(WindowLosses window) {
    char[] marks = mark(blank(window), window.audio(), 'A');
    for (FrameType type : BY_IMPORTANCE) {
      window
          .frames()
          .forEach(
              (frame, places) -> {
                if (frame.type() == type) {
                  mark(marks, places.stream(), type.name().charAt(0));
                }
              });
    }
    return new String(marks);
  }

  private static char[] blank(WindowLosses window) {
    char[] marks = new char[window.packets()];
    Arrays.fill(marks, '-');
    return marks;
  }

  private static char[] mark(char[] marks, IntStream places, char mark) {
    places.forEach(place -> marks[place] = mark);
    return marks;
  }
}
