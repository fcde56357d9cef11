package io.mendcast.cli.command;

import com.fasterxml.jackson.core.JsonGenerator;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.PropertyNamingStrategies;
import io.mendcast.codec.StreamIndex;
import io.mendcast.codec.frames.Frame;
import io.mendcast.codec.frames.FrameType;
import io.mendcast.codec.ts.Program;
import java.io.IOException;
import java.io.PrintWriter;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** What {@code inspect} found. The components are the fields of its JSON. */
record Inspection(
    int tsPackets,
    long junkBytes,
    double durationSeconds,
    long bitsPerSecond,
    List<ProgramEntry> programs,
    List<String> notices,
    List<FrameEntry> frames) {

  record ProgramEntry(int number, List<StreamEntry> streams) {}

  record StreamEntry(int pid, String codec, long bitsPerSecond) {}

  record FrameEntry(@Nullable Long pts, FrameType type, int weight, int pid, boolean key) {}

  static Inspection of(StreamIndex index, long junkBytes) {
    return new Inspection(
        index.packetCount(),
        junkBytes,
        Math.round(index.durationNanos() / 1e6) / 1e3,
        index.bitsPerSecond(),
        index.programs().stream().map(program -> entry(program, index)).toList(),
        index.notices(),
        index.frames().stream().map(frame -> entry(frame, index)).toList());
  }

  void writeJson(PrintWriter out) throws IOException {
    new ObjectMapper()
        .setPropertyNamingStrategy(PropertyNamingStrategies.SNAKE_CASE)
        .disable(JsonGenerator.Feature.AUTO_CLOSE_TARGET)
        .writerWithDefaultPrettyPrinter()
        .writeValue(out, this);
    out.println();
  }

  private static ProgramEntry entry(Program program, StreamIndex index) {
    return new ProgramEntry(
        program.number(), program.streams().stream().map(stream -> entry(stream, index)).toList());
  }

  private static StreamEntry entry(Program.Stream stream, StreamIndex index) {
    double share = (double) index.packetCount(stream.pid()) / index.packetCount();
    return new StreamEntry(stream.pid(), stream.codec(), Math.round(share * index.bitsPerSecond()));
  }

  private static FrameEntry entry(Frame frame, StreamIndex index) {
    Long pts = frame.pts() < 0 ? null : frame.pts();
    return new FrameEntry(pts, frame.type(), index.weight(frame), frame.pid(), frame.isKey());
  }
}
