package io.mendcast.cli.command;

import static java.util.stream.Collectors.groupingBy;
import static java.util.stream.Collectors.summarizingInt;
import static java.util.stream.Collectors.toList;

import com.google.errorprone.annotations.FormatMethod;
import io.mendcast.cli.command.Inspection.FrameEntry;
import io.mendcast.cli.command.Inspection.ProgramEntry;
import io.mendcast.cli.command.Inspection.StreamEntry;
import java.io.PrintWriter;
import java.util.ArrayList;
import java.util.IntSummaryStatistics;
import java.util.List;
import java.util.Locale;
import java.util.TreeMap;

/** Lays an {@link Inspection} out for a terminal, on about one screen for each video. */
final class InspectionText {
  private static final int SHOWN_GOPS = 3;
  private static final int SHOWN_FRAMES = 64;
  private static final int COLUMNS = 80;

  private final Inspection inspection;
  private final PrintWriter out;

  InspectionText(Inspection inspection, PrintWriter out) {
    this.inspection = inspection;
    this.out = out;
  }

  void print(String name) {
    line(
        "%s: %.1f s at %s, %,d TS packets",
        name,
        inspection.durationSeconds(),
        rate(inspection.bitsPerSecond()),
        inspection.tsPackets());
    if (inspection.junkBytes() > 0) {
      line("Note: %,d bytes of junk are left out.", inspection.junkBytes());
    }
    inspection.notices().forEach(notice -> line("Note: %s.", notice));
    inspection.programs().forEach(this::printProgram);
    inspection.frames().stream()
        .collect(groupingBy(FrameEntry::pid, TreeMap::new, toList()))
        .forEach(this::printVideo);
    line("");
    line(
        inspection.frames().isEmpty()
            ? "No video frames were found."
            : "A frame's weight is the number of frames that its loss damages, itself included.");
  }

  private void printProgram(ProgramEntry program) {
    line("");
    line("Program %d%s", program.number(), program.streams().isEmpty() ? ": not in this file" : "");
    for (StreamEntry stream : program.streams()) {
      String rate = stream.bitsPerSecond() == 0 ? "no packets" : rate(stream.bitsPerSecond());
      line("  PID %-5d %-11s %13s", stream.pid(), stream.codec(), rate);
    }
  }

  private void printVideo(int pid, List<FrameEntry> frames) {
    List<List<FrameEntry>> gops = new ArrayList<>();
    for (FrameEntry frame : frames) {
      if (frame.key()) {
        gops.add(new ArrayList<>());
      }
      if (!gops.isEmpty()) {
        gops.get(gops.size() - 1).add(frame);
      }
    }
    line("");
    line("Video on PID %d: %,d frames, %s", pid, frames.size(), describe(gops));
    line("  type    frames  mean weight  highest");
    frames.stream()
        .collect(groupingBy(FrameEntry::type, TreeMap::new, summarizingInt(FrameEntry::weight)))
        .forEach(
            (type, weights) ->
                line(
                    "  %-4s %,9d %12.1f %,8d",
                    type, weights.getCount(), weights.getAverage(), weights.getMax()));
    if (!gops.isEmpty()) {
      line("  Types and weights in decode order (--json has them all):");
    }
    for (int i = 0; i < Math.min(SHOWN_GOPS, gops.size()); i++) {
      printGop(i + 1, gops.get(i));
    }
  }

  private static String describe(List<List<FrameEntry>> gops) {
    if (gops.size() <= 1) {
      return gops.isEmpty() ? "no key frame" : "1 GOP";
    }
    // The end of the file cuts the last GOP short.
    IntSummaryStatistics lengths =
        gops.subList(0, gops.size() - 1).stream().collect(summarizingInt(List::size));
    String from = lengths.getMin() == lengths.getMax() ? "" : lengths.getMin() + " to ";
    return gops.size() + " GOPs of " + from + lengths.getMax();
  }

  private void printGop(int number, List<FrameEntry> gop) {
    List<String> words = new ArrayList<>();
    gop.stream().limit(SHOWN_FRAMES).forEach(f -> words.add(f.type().name() + f.weight()));
    if (gop.size() > SHOWN_FRAMES) {
      words.add("and " + (gop.size() - SHOWN_FRAMES) + " more");
    }
    String label = "  GOP " + number + " ";
    StringBuilder row = new StringBuilder(label);
    for (String word : words) {
      if (row.length() + 1 + word.length() > COLUMNS) {
        out.println(row);
        row = new StringBuilder(" ".repeat(label.length()));
      }
      row.append(' ').append(word);
    }
    out.println(row);
  }

  private static String rate(long bitsPerSecond) {
    return bitsPerSecond >= 1_000_000
        ? String.format(Locale.ROOT, "%.2f Mbit/s", bitsPerSecond / 1e6)
        : String.format(Locale.ROOT, "%.1f kbit/s", bitsPerSecond / 1e3);
  }

  @FormatMethod
  private void line(String format, Object... values) {
    out.println(String.format(Locale.ROOT, format, values));
  }
}
