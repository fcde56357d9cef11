package io.mendcast.codec;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.collect.Iterables;
import com.google.common.collect.Lists;
import io.mendcast.codec.frames.Frame;
import io.mendcast.codec.frames.FrameType;
import io.mendcast.testkit.Needs;
import io.mendcast.testkit.Slow;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.stream.Stream;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/**
 * ffmpeg judges the weights: with one frame dropped, every picture that changes must have been
 * predicted. The build tries a sample; {@code -Djudge.all} drops every frame of every stream that
 * ffmpeg decodes cleanly, and {@code -Djudge.streams=REGEX} narrows either run.
 */
@Slow
class FfmpegJudgeTest {
  private static final boolean EXHAUSTIVE = Boolean.getBoolean("judge.all");

  private static final int SAMPLED_DROPS = 8;

  private static final List<String> SAMPLED_STREAMS =
      List.of(
          "synthetic/h264.ts",
          "synthetic/hevc.ts",
          "synthetic/mpeg2.ts",
          "annexb/h264_MR1_BT_A.264",
          "annexb/h264_FRExt2_Panasonic.264",
          "annexb/h264_made_intra_refresh.264",
          "annexb/h264_made_two_sps_ids.264",
          "annexb/hevc_temporal_4layers.265",
          "annexb/hevc_made_radl.265");

  private static final List<String> FURTHER_STREAMS =
      List.of(
          "clips/foreman_soccer_2m.ts",
          "clips/foreman_750k_gop16.ts",
          "clips/foreman_cif_hq.264",
          "clips/bus_cif.mp4",
          "clips/bigbuckbunny_720p.mp4",
          "annexb/h264_BA1_FT_C.264",
          "annexb/h264_BA_MW_D.264",
          "annexb/h264_NRF_MW_E.264",
          "annexb/h264_MPS_MW_A.264",
          "annexb/h264_MR2_TANDBERG_E.264",
          "annexb/h264_FREXT01_JVC_D.264",
          "annexb/h264_freh4.264",
          "annexb/h264_CABACI3_Sony_B.264",
          "annexb/h264_HCMP1_HHI_A.264",
          "annexb/hevc_heif_B019.265",
          "annexb/hevc_heif_B037.265",
          "annexb/hevc_phone_wpp_1080p.265",
          "annexb/hevc_made_temporal_slices.265",
          "ts/h264_aac_hls.ts",
          "ts/h264_pmt_lists_absent_audio.ts",
          "ts/h264_pat_pmt_late.ts",
          "ts/hevc_small.ts",
          "ts/mpeg2_scte35.ts",
          "ts/h264_aac_576p.ts",
          "ts/made_192byte.m2ts",
          "ts/made_204byte.ts",
          "ts/made_junk_at_start.ts",
          "ts/made_h264_no_aud.ts",
          "ts/mpeg2_dvb_576i.ts",
          "libx264",
          "libx265",
          "annexb/h264_broadcast_opengop_1080i.264");

  @TempDir Path folder;

  static Stream<String> streams() {
    return Stream.concat(
            SAMPLED_STREAMS.stream(), FURTHER_STREAMS.stream().filter(name -> EXHAUSTIVE))
        .filter(name -> name.matches(System.getProperty("judge.streams", ".*")));
  }

  @ParameterizedTest(name = "{0}")
  @MethodSource("streams")
  void predictedDamageContainsRealDamage(String name) throws Exception {
    Ffmpeg ffmpeg = new Ffmpeg(folder);
    DropTrial trial = new DropTrial(ffmpeg, load(name, ffmpeg));
    List<Frame> frames = trial.index().frames();
    assertThat(trial.decodedFrames()).isBetween(frames.size() - 3, frames.size());
    int predicted = 0;
    int real = 0;
    int withheld = 0;
    List<String> misses = new ArrayList<>();
    List<Frame> drops = sample(frames);
    for (List<Frame> batch : Lists.partition(drops, 16)) {
      for (DropTrial.Damage damage : trial.drop(batch)) {
        predicted += damage.predicted().cardinality();
        real += (int) damage.real().stream().filter(damage.predicted()::get).count();
        for (int id : damage.real().stream().filter(i -> !damage.predicted().get(i)).toArray()) {
          if (isWithheldByFfmpeg(damage, id, frames)) {
            withheld++;
          } else {
            String fate = damage.withheld().get(id) ? "withheld" : "changed";
            misses.add("without %s, %s is %s".formatted(damage.dropped(), frames.get(id), fate));
          }
        }
      }
    }
    System.out.printf(
        "%s: %d drops, %d frames predicted, %d of them damaged, %d others withheld%n",
        name, drops.size(), predicted, real, withheld);
    assertThat(misses).as("damage that was not predicted").isEmpty();
  }

  /**
   * The one reaction of ffmpeg that is excused, because the standards do not tie it to the loss.
   * After a gap that hides an IDR picture or a wrap of frame_num, its idea of the output order is
   * off. It then decodes the pictures from the next I frame on, but discards some as too late. A
   * picture that does come out must be right.
   */
  private static boolean isWithheldByFfmpeg(DropTrial.Damage damage, int id, List<Frame> frames) {
    return damage.withheld().get(id)
        && damage.dropped().isReference()
        && frames.subList((int) damage.dropped().id() + 1, id + 1).stream()
            .anyMatch(frame -> frame.type() == FrameType.I);
  }

  private static List<Frame> sample(List<Frame> frames) {
    List<Frame> shuffled = new ArrayList<>(frames);
    Collections.shuffle(shuffled, new Random(1));
    return EXHAUSTIVE ? frames : shuffled.subList(0, SAMPLED_DROPS);
  }

  private static byte[] load(String name, Ffmpeg ffmpeg) throws Exception {
    if (name.startsWith("synthetic/")) {
      return Samples.synthetic(name.substring("synthetic/".length()));
    }
    if (name.startsWith("lib")) {
      Needs.ffmpeg(name);
      return ffmpeg.convert(Needs.media("clips/foreman_cif_hq.264"), "-s 176x144 -c:v " + name);
    }
    if (name.endsWith(".mp4")) {
      return ffmpeg.convert(Needs.media(name), "-c copy");
    }
    if (name.endsWith("ts")) {
      return Samples.framed(Samples.media(name), 1 << 16);
    }
    int type = name.endsWith(".264") ? TsWriter.H264 : TsWriter.HEVC;
    byte[] untimed = Samples.wrapUnits(type, Samples.units(Samples.media(name)));
    if (name.contains("broadcast")) { // Its last frame is cut short, and so never decodes cleanly.
      untimed =
          Samples.packets(
              untimed, 0, (int) Iterables.getLast(StreamIndex.of(untimed).frames()).firstPacket());
    }
    // A raw stream has no timestamps to name its pictures by, so ffmpeg is asked for their order.
    List<Long> order = ffmpeg.outputOrder(timed(type, untimed, List.of()));
    return timed(type, untimed, order);
  }

  /** Puts each frame in a PES packet of its own, shown in the given order of decoding times. */
  private static byte[] timed(int type, byte[] untimed, List<Long> order) {
    TsWriter writer = TsWriter.video(type);
    for (Frame frame : StreamIndex.of(untimed).frames()) {
      long dts = 3600 * (frame.id() + 100);
      long shown = order.contains(dts) ? 3600L * (order.indexOf(dts) + 132) : dts + 1;
      writer.pes(
          frame.pid(),
          order.isEmpty() ? dts : shown,
          dts,
          Samples.elementary(untimed, frame.pid(), frame.firstPacket(), frame.lastPacket()));
    }
    return writer.bytes();
  }
}
