package io.mendcast.input.capture.source;

import io.mendcast.codec.ts.Content;
import io.mendcast.codec.ts.Program;
import io.mendcast.codec.ts.ProgramTables;
import io.mendcast.codec.ts.TrackEntry;
import io.mendcast.input.capture.source.ProgramReader.Choice;
import java.util.ArrayList;
import java.util.List;

/** Says which tracks of a source are sent, and which are not. */
final class TrackNames {
  private TrackNames() {}

  /** Each list is in words, and may be empty. */
  static String sentence(String encoded, String copied, String leftOut) {
    return "taking "
        + encoded
        + (copied.isEmpty() ? "" : "; copying " + copied)
        + (leftOut.isEmpty() ? "" : "; leaving out " + leftOut);
  }

  static String of(Choice choice, ProgramTables tables) {
    List<String> encoded = new ArrayList<>();
    List<String> copied = new ArrayList<>();
    List<String> leftOut = new ArrayList<>();
    for (Program program : tables.programs()) {
      if (!program.streams().contains(choice.picture()) || !encoded.isEmpty()) {
        leftOut.add("program " + program.number());
        continue;
      }
      for (Program.Stream track : program.streams()) {
        boolean isEncoded = track.equals(choice.picture()) || track.equals(choice.sound());
        (isEncoded ? encoded : choice.copies(track.pid()) ? copied : leftOut)
            .add(name(track, tables.entryOf(program, track)));
      }
    }
    return sentence(
        String.join(", ", encoded), String.join(", ", copied), String.join(", ", leftOut));
  }

  private static String name(Program.Stream track, TrackEntry entry) {
    List<String> words = new ArrayList<>(List.of(track.codec()));
    entry.language().ifPresent(words::add);
    if (track.content() == Content.AUDIO) {
      entry.specialUse().ifPresent(words::add);
    }
    return "PID " + track.pid() + " (" + String.join(", ", words) + ")";
  }
}
