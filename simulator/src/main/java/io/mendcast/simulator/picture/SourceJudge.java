package io.mendcast.simulator.picture;

import io.mendcast.simulator.picture.Decoding.Frame;
import io.mendcast.simulator.picture.Decoding.Size;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Compares outputs of one encoded stream with the pictures that it was made of. In place of a
 * missing frame the viewer sees the last one shown, or grey before the first. A frame is intact if
 * it decodes as it does without loss; one that the encoder left out is not.
 */
public final class SourceJudge {
  /** A frame that equals its source would have no finite score. No eye tells this one from it. */
  private static final double BEST_PSNR = 60;

  private final SourceVideo source;
  private final Size size;
  private final byte[] stream;
  private final long firstPts;

  /** Of each frame as it was sent, the hash and the score. */
  private final @Nullable String[] sentHashes;

  private final PictureScore lossless;

  /** Decodes the stream that was sent, which must begin with the source's first picture. */
  public SourceJudge(SourceVideo source, byte[] stream) throws IOException {
    this.source = source;
    this.stream = stream.clone();
    size = new Size(source.format().width(), source.format().height());
    sentHashes = new String[source.frames()];
    try (Decoding sent = decode(stream)) {
      if (sent.frames().isEmpty()) {
        throw new IOException("ffmpeg decodes nothing: " + sent.complaint().orElse("no frames"));
      }
      firstPts = sent.frames().get(0).pts();
      bySourceFrame(sent).forEach((number, frame) -> sentHashes[number] = frame.hash());
      lossless = score(sent, null);
    }
  }

  /** Scores an output, however damaged. */
  public PictureScore judge(byte[] output) throws IOException {
    if (Arrays.equals(output, stream)) {
      return lossless;
    }
    try (Decoding decoding = decode(output)) {
      return score(decoding, lossless);
    }
  }

  /** Returns the frames that were sent, but that an output does not show as they were. */
  public BitSet inexactFrames(byte[] output) throws IOException {
    try (Decoding decoding = decode(output)) {
      Map<Integer, Frame> arrived = bySourceFrame(decoding);
      BitSet inexact = new BitSet();
      for (int number = 0; number < sentHashes.length; number++) {
        Frame frame = arrived.get(number);
        String sent = sentHashes[number];
        inexact.set(number, sent != null && (frame == null || !frame.hash().equals(sent)));
      }
      return inexact;
    }
  }

  private PictureScore score(Decoding decoding, @Nullable PictureScore known) throws IOException {
    Map<Integer, Frame> arrived = bySourceFrame(decoding);
    ByteBuffer original = ByteBuffer.allocate(size.lumaBytes());
    List<Double> psnr = new ArrayList<>();
    int intact = 0;
    Frame shown = null;
    for (int number = 0; number < source.frames(); number++) {
      Frame frame = arrived.get(number);
      shown = frame == null ? shown : frame;
      boolean same = frame != null && frame.hash().equals(sentHashes[number]);
      intact += same ? 1 : 0;
      if (same && known != null) {
        psnr.add(known.framePsnr().get(number));
      } else {
        source.read(number, original);
        double error = Judge.lumaError(original.array(), decoding.pixelsOrGrey(shown, size), size);
        psnr.add(Math.min(BEST_PSNR, 10 * Math.log10(255.0 * 255 / error)));
      }
    }
    return new PictureScore((double) intact / source.frames(), List.copyOf(psnr));
  }

  private Map<Integer, Frame> bySourceFrame(Decoding decoding) {
    Map<Integer, Frame> frames = new HashMap<>();
    for (Frame frame : decoding.frames()) {
      long number =
          Math.round((double) (frame.pts() - firstPts) * source.format().frameRate() / 90_000);
      if (number >= 0 && number < source.frames()) {
        frames.putIfAbsent((int) number, frame);
      }
    }
    return frames;
  }

  private Decoding decode(byte[] bytes) throws IOException {
    Path file = Files.createTempFile("mendcast-", ".ts");
    try {
      return FfmpegDecoder.decode(Files.write(file, bytes), size);
    } finally {
      Files.delete(file);
    }
  }
}
