package io.mendcast.simulator.picture;

import io.mendcast.simulator.picture.Decoding.Frame;
import java.io.Closeable;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Compares outputs with the loss-free decode of the original, frame by frame, aligned by timestamp.
 * In place of a missing frame the viewer sees the last one shown, or grey before the first. Several
 * threads may share one judge.
 */
public final class Judge implements Closeable {
  /** Added to each frame's mean squared error for the encoder's own, so that 42.1 dB is perfect. */
  private static final double CODING_ERROR = 4;

  private final VideoDecoder decoder;
  private final Path original;
  private final Decoding reference;

  private Judge(VideoDecoder decoder, Path original, Decoding reference) {
    this.decoder = decoder;
    this.original = original;
    this.reference = reference;
  }

  /** Decodes the original, an MPEG-TS file, with ffmpeg. */
  public static Judge of(Path original) throws IOException {
    return of(original, VideoDecoder.FFMPEG);
  }

  /** Decodes the original, an MPEG-TS file, with the decoder that will also decode the outputs. */
  public static Judge of(Path original, VideoDecoder decoder) throws IOException {
    Decoding reference = decoder.decode(original, null);
    if (reference.frames().isEmpty()) {
      reference.close();
      throw new IOException(
          "%s decodes no video from the input (%s); give an MPEG-TS file with video"
              .formatted(decoder.label(), reference.complaint().orElse("no frames")));
    }
    return new Judge(decoder, original, reference);
  }

  /** Scores an output, however damaged. */
  public PictureScore judge(Path output) throws IOException {
    List<Frame> expected = reference.frames();
    if (Files.mismatch(original, output) < 0) {
      return new PictureScore(1, Collections.nCopies(expected.size(), psnr(0)));
    }
    try (Decoding decoding = decoder.decode(output, reference)) {
      @Nullable Frame[] shown = shown(decoding);
      List<Double> psnr = new ArrayList<>();
      int intact = 0;
      for (Frame frame : expected) {
        Frame seen = shown[frame.index()];
        boolean same = seen != null && seen.hash().equals(frame.hash());
        intact += same && seen != null && seen.pts() == frame.pts() ? 1 : 0;
        Decoding.Size size = reference.size();
        psnr.add(
            psnr(
                same
                    ? 0
                    : lumaError(reference.pixels(frame), decoding.pixelsOrGrey(seen, size), size)));
      }
      return new PictureScore((double) intact / expected.size(), List.copyOf(psnr));
    }
  }

  /** Returns, as a JPEG, what a viewer of an output sees at the time of one original frame. */
  public byte[] still(Path output, int frame) throws IOException {
    try (Decoding decoding = decoder.decode(output, reference)) {
      return decoding.jpeg(
          decoding.pixelsOrGrey(shown(decoding)[frame], reference.size()), reference.size());
    }
  }

  private @Nullable Frame[] shown(Decoding decoding) {
    // ffmpeg restamps a frame that comes too late with its predecessor's time: the first one wins.
    Map<Long, Frame> byTime = new HashMap<>();
    decoding.frames().forEach(frame -> byTime.putIfAbsent(frame.pts(), frame));
    @Nullable Frame[] shown = new Frame[reference.frames().size()];
    Frame last = null;
    for (Frame frame : reference.frames()) {
      last = byTime.getOrDefault(frame.pts(), last);
      shown[frame.index()] = last;
    }
    return shown;
  }

  /** Returns the mean squared error of a picture's luma. */
  static double lumaError(byte[] expected, byte[] seen, Decoding.Size size) {
    int samples = size.lumaBytes();
    long sum = 0;
    for (int i = 0; i < samples; i++) {
      int difference = Byte.toUnsignedInt(expected[i]) - Byte.toUnsignedInt(seen[i]);
      sum += (long) difference * difference;
    }
    return (double) sum / samples;
  }

  /** Returns a score against the loss-free decode alone, where a perfect frame's is infinite. */
  public static double withoutCodingError(double psnr) {
    double meanSquaredError = 255.0 * 255 / Math.pow(10, psnr / 10) - CODING_ERROR;
    return 10 * Math.log10(255.0 * 255 / Math.max(0, meanSquaredError));
  }

  private static double psnr(double meanSquaredError) {
    return 10 * Math.log10(255.0 * 255 / (meanSquaredError + CODING_ERROR));
  }

  @Override
  public void close() throws IOException {
    reference.close();
  }
}
