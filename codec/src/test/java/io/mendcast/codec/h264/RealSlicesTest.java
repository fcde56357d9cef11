package io.mendcast.codec.h264;

import static org.assertj.core.api.Assertions.assertThat;

import io.mendcast.codec.Samples;
import io.mendcast.codec.frames.StartCodes;
import io.mendcast.codec.h264.data.PictureMotion;
import io.mendcast.codec.h264.data.SliceReader;
import io.mendcast.codec.h264.data.SliceReferences;
import io.mendcast.codec.ts.ProgramTables;
import io.mendcast.codec.ts.StreamTypes;
import io.mendcast.codec.ts.TsFramer;
import io.mendcast.testkit.Needs;
import io.mendcast.testkit.Slow;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** The parser has no way to end a slice at its stop bit but to read every element rightly. */
@Slow
class RealSlicesTest {
  @Test
  void everySliceOfEveryRealStreamEndsAtItsStopBitAndTheyFillTheirPictures() throws IOException {
    List<Path> files;
    try (Stream<Path> all = Files.walk(Needs.media("annexb").getParent())) {
      files =
          all.filter(file -> file.toString().matches(".*\\.(264|ts|m2ts|mp4)")).sorted().toList();
    }
    int streams = 0;
    int slices = 0;
    for (Path file : files) {
      int count = check(file.getFileName().toString(), video(file));
      streams += count > 0 ? 1 : 0;
      slices += count;
    }
    System.out.printf("%d slices of %d streams end at their stop bit%n", slices, streams);
    assertThat(streams).isGreaterThanOrEqualTo(20);
  }

  private static int check(String name, byte[] stream) {
    H264Units units = new H264Units();
    int slices = 0;
    int next = 0;
    for (byte[] unit : StartCodes.split(stream)) {
      H264CodedSlice slice = units.read(unit);
      if (slice != null) {
        PictureMotion motion = new PictureMotion(slice.width(), slice.height());
        SliceReader.Extent extent = slice.read(SliceReferences.UNKNOWN, motion);
        assertThat(extent.ending())
            .as("slice %d of %s", slices, name)
            .isEqualTo(SliceReader.Ending.STOP_BIT);
        assertThat(slice.firstMacroblock()).as("slice %d of %s", slices, name).isEqualTo(next);
        next = extent.end() % (slice.width() * slice.height());
        slices++;
      }
    }
    return slices;
  }

  /** Returns the H.264 of a file, if it has any. */
  private static byte[] video(Path file) throws IOException {
    byte[] content = Files.readAllBytes(file);
    if (file.toString().endsWith(".264")) {
      return content;
    }
    if (file.toString().endsWith(".mp4")) {
      Needs.ffmpeg();
      return new ProcessBuilder(
              "ffmpeg", "-v", "quiet", "-i", file.toString(), "-c:v", "copy", "-f", "h264", "-")
          .start()
          .getInputStream()
          .readAllBytes();
    }
    byte[] ts = Samples.framed(content, content.length);
    ProgramTables tables = new ProgramTables(limit -> {}, () -> {});
    for (int at = 0; at < ts.length; at += TsFramer.PACKET_BYTES) {
      tables.accept(ts, at);
    }
    return tables.programs().stream()
        .flatMap(program -> program.streams().stream())
        .filter(stream -> stream.codec().equals(StreamTypes.H264))
        .findFirst()
        .filter(stream -> !file.toString().contains("scrambled"))
        .map(stream -> Samples.elementary(ts, stream.pid(), 0, ts.length / 188 - 1))
        .orElse(new byte[0]);
  }
}
