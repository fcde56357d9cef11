package io.mendcast.encoder.x265;

import com.google.common.base.Splitter;
import com.google.common.math.LongMath;
import io.mendcast.encoder.blocks.Grid;
import io.mendcast.encoder.blocks.Slices;
import io.mendcast.encoder.blocks.VectorCode;
import io.mendcast.encoder.settings.PictureFormat;
import io.mendcast.encoder.x265.X265Encoder.Role;
import java.util.LinkedHashMap;
import java.util.Map;

/**
 * How x265 is set up. Instances with the same options write frames that fit into one stream.
 *
 * @param refreshes whether intra blocks must be right even in a damaged picture
 * @param rows whether each row of tree blocks is a slice
 * @param offsets whether the quantiser varies within a frame
 */
public record X265Options(
    String preset, int threads, boolean refreshes, boolean rows, boolean offsets) {
  /** The width of the picture order count. A shorter one would wrap during a long outage. */
  public static final int ORDER_BITS = 16;

  /** The product of all that the usual pixel aspects divide by: 11, 9, 5, 3 and 13. */
  private static final int ASPECT_SCALE = 6435;

  /**
   * For the first stage of a prepared recording, which runs once and not in real time. Better
   * vectors make up for {@link #QUICK_CODING}. Smaller blocks would gain more, but slow that down.
   */
  private static final String THOROUGH_SEARCH = "me=star subme=7";

  /**
   * For its second stage, which runs at every sending: rougher estimates of bits, no hiding of
   * signs, and fewer sample offsets tried. Leaving those offsets out would cost up to 0.7 dB.
   */
  private static final String QUICK_CODING = "refine-intra=0 rd=1 signhide=0 limit-sao=1";

  /** Tells whether slices have sample adaptive offsets, which the faster presets leave out. */
  public boolean hasSampleOffsets() {
    return !preset.equals("superfast") && !preset.equals("ultrafast");
  }

  public Slices slices(Grid grid) {
    return rows ? Slices.ofRows(grid) : new Slices(grid, 1);
  }

  /** Tells whether each row of tree blocks begins at a known byte, as threads and slices need. */
  public boolean hasWavefronts(Grid grid) {
    return (threads > 1 || rows) && grid.allowsWavefronts();
  }

  /** Returns the options by the names of x265's command line. */
  Map<String, String> named(PictureFormat format, Role role) {
    Map<String, String> options = new LinkedHashMap<>();
    describe(format, options);
    boolean wavefronts = hasWavefronts(Grid.of(format));
    options.put("wpp", String.valueOf(wavefronts));
    options.put("pools", wavefronts ? String.valueOf(threads) : "none");
    options.put("slices", String.valueOf(slices(Grid.of(format)).count()));
    options.put("sao", String.valueOf(hasSampleOffsets()));
    options.put("constrained-intra", String.valueOf(refreshes));
    options.put("ctu", String.valueOf(Grid.TREE));
    options.put("log2-max-poc-lsb", String.valueOf(ORDER_BITS));
    put(options, "log-level=none annexb=0 info=0 repeat-headers=1 lookahead-slices=0");
    put(options, "keyint=-1 min-keyint=1 open-gop=0 b-pyramid=0 psy-rd=0");
    // A frame must need nothing of its one reference but the pixels, so that any frame can be that.
    put(options, "ref=1 temporal-mvp=0 weightp=0");
    // Each frame is given its quantiser. Offsets need a mode that has adaptive quantisation.
    put(options, offsets ? "crf=28 aq-mode=1 aq-strength=0.001 qg-size=32" : "qp=28");
    if (role != Role.PLAIN) {
      options.put("min-cu-size", String.valueOf(Grid.CELL));
      options.put("max-merge", String.valueOf(VectorCode.MERGE_CANDIDATES));
      put(options, "rect=0 amp=0");
    }
    if (role == Role.FIRST_STAGE) {
      put(options, "analysis-save=memory analysis-save-reuse-level=10");
      if (!refreshes) {
        put(options, THOROUGH_SEARCH);
      }
    } else if (role == Role.SECOND_STAGE) {
      put(options, "analysis-load=memory analysis-load-reuse-level=10");
      // A block that is made intra needs other splits than it had.
      put(options, refreshes ? "refine-intra=4" : QUICK_CODING);
    }
    return options;
  }

  private static void describe(PictureFormat format, Map<String, String> options) {
    options.put("input-res", format.width() + "x" + format.height());
    options.put("fps", Math.round(1001 * format.frameRate()) + "/1001");
    long across = Math.max(1, Math.min(0xFFFF, Math.round(format.pixelAspect() * ASPECT_SCALE)));
    long common = LongMath.gcd(across, ASPECT_SCALE);
    options.put("sar", across / common + ":" + ASPECT_SCALE / common);
    String colours = format.height() > 576 ? "bt709" : "smpte170m";
    put(options, "range=limited colorprim=%1$s transfer=%1$s colormatrix=%1$s".formatted(colours));
  }

  private static void put(Map<String, String> options, String pairs) {
    options.putAll(Splitter.on(' ').withKeyValueSeparator('=').split(pairs));
  }
}
