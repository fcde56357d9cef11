package io.mendcast.cli.terminal;

import io.mendcast.discovery.FoundStream;
import io.mendcast.text.Failure;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.PrintWriter;
import java.util.List;

/** Lets the user choose among streams, by number or by name. */
public final class StreamChoice {
  private StreamChoice() {}

  /** Asks until the answer is one of them, and fails if the input ends first. */
  public static FoundStream ask(List<FoundStream> streams, BufferedReader in, PrintWriter out)
      throws IOException {
    List<String> lines = StreamTable.lines(streams);
    for (int i = 0; i < lines.size(); i++) {
      out.printf("%3s  %s%n", i == 0 ? "" : i, lines.get(i));
    }
    while (true) {
      out.print("Which one, from 1 to " + streams.size() + "? ");
      out.flush();
      String answer = in.readLine();
      if (answer == null) {
        out.println();
        throw Failure.usage("there are several streams; choose one, as in: mendcast watch NAME");
      }
      for (int i = 0; i < streams.size(); i++) {
        if (answer.strip().equals(String.valueOf(i + 1))) {
          return streams.get(i);
        }
      }
      List<FoundStream> named =
          streams.stream()
              .filter(each -> !answer.isBlank() && each.name().answersTo(answer))
              .toList();
      if (named.size() == 1) {
        return named.get(0);
      }
    }
  }
}
