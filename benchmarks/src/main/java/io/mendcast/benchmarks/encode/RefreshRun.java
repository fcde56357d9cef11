package io.mendcast.benchmarks.encode;

import io.mendcast.codec.frames.StartCodes;
import io.mendcast.codec.hevc.HevcPictureHeader;
import io.mendcast.codec.hevc.HevcStandIn;
import io.mendcast.codec.hevc.HevcUnits;
import io.mendcast.codec.ts.TsMuxer;
import io.mendcast.encoder.blocks.Blocks;
import io.mendcast.encoder.hevc.HevcCoder;
import io.mendcast.encoder.settings.EncoderSettings;
import io.mendcast.encoder.steering.FrameCoder.Allowance;
import io.mendcast.encoder.steering.FramePlan;
import io.mendcast.encoder.steering.LostPart;
import io.mendcast.encoder.steering.Steering;
import io.mendcast.protocol.steering.DamageNews;
import io.mendcast.protocol.steering.Guidance;
import io.mendcast.protocol.steering.RateAdvice;
import io.mendcast.simulator.picture.SourceJudge;
import io.mendcast.simulator.picture.SourceVideo;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;

/**
 * One pass over a source as in the theses of Maung and Selnes: each row is a slice, each slice a
 * packet, and the decoder copies a lost one from the reference. Every loss is reported.
 */
final class RefreshRun {
  /** Maung's round trip in frames, and the references that his decoder keeps. */
  private static final int DELAY = 4, REFERENCES = 4;

  /** Steering is told of frames in so many packets each, of which a loss takes the last. */
  private static final int PACKETS = 100;

  /**
   * What came of it.
   *
   * @param refreshes the P frames that followed a report
   * @param intraShare of their area, if the way of recovery refreshes blocks
   */
  record Result(double psnr, double bitrate, int keyFrames, int refreshes, double intraShare) {}

  private final HevcUnits reader = new HevcUnits();
  private final List<List<LostPart>> lost = new ArrayList<>();
  private final double loss;
  private final SplittableRandom random;

  /** Runs with the same seed lose the same slices. */
  RefreshRun(double loss, long seed) {
    this.loss = loss;
    random = new SplittableRandom(seed);
  }

  Result run(SourceVideo source, EncoderSettings settings) throws IOException {
    ByteBuffer picture = ByteBuffer.allocateDirect(source.format().bytes());
    double frameRate = source.format().frameRate();
    double rate = settings.bitrate();
    try (HevcCoder coder = new HevcCoder(settings, source.format(), 1, null, true, REFERENCES)) {
      Steering steering =
          new Steering(settings, coder.limits(), coder.holeCostsWholeFrame(), frameRate);
      TsMuxer sent = new TsMuxer(coder.streamType(), null);
      TsMuxer seen = new TsMuxer(coder.streamType(), null);
      List<LostPart> reported = new ArrayList<>();
      long bytes = 0;
      int keyFrames = 0;
      int refreshes = 0;
      double intra = 0;
      for (int frame = 0; frame < source.frames(); frame++) {
        reported.addAll(frame < DELAY ? List.of() : lost.get(frame - DELAY));
        steering.handleGuidance(guidance(frame), rate, (long) (1e9 * frame / frameRate));
        FramePlan plan = withLosses(steering.plan().plan(), reported);
        source.read(frame, picture);
        coder.setRate(new Allowance(rate, 1, rate / 2, 0));
        byte[] unit = coder.code(picture, source.ticks(frame), plan);
        steering.handleCoded(plan, unit.length, (long) frame * PACKETS, (frame + 1L) * PACKETS - 1);
        write(sent, unit, source.ticks(frame), plan.key());
        write(seen, received(frame, unit), source.ticks(frame), plan.key());
        bytes += unit.length;
        keyFrames += plan.key() ? 1 : 0;
        if (!plan.key() && !plan.lost().isEmpty()) {
          Blocks blocks = coder.lastBlocks();
          refreshes++;
          intra += blocks == null ? 0 : blocks.intraShare();
        }
      }
      double psnr =
          new SourceJudge(source, sent.take())
              .judge(seen.take()).framePsnr().stream()
                  .mapToDouble(each -> each)
                  .average()
                  .orElseThrow();
      return new Result(
          psnr,
          bytes * Byte.SIZE / source.seconds(),
          keyFrames,
          refreshes,
          intra / Math.max(1, refreshes));
    }
  }

  private Guidance guidance(int frame) {
    long checked = Math.max(0, frame - DELAY + 1L) * PACKETS;
    boolean hit = frame >= DELAY && !lost.get(frame - DELAY).isEmpty();
    List<DamageNews.Loss> losses =
        hit ? List.of(new DamageNews.Loss(1, checked - 1, checked - 1, 1)) : List.of();
    return new Guidance(RateAdvice.UNLIMITED, new DamageNews(true, losses, checked, 1, 0, 1), 0);
  }

  /** Hands the reports to a frame of the base layer, as steering does, but by slices. */
  private static FramePlan withLosses(FramePlan plan, List<LostPart> reported) {
    if (plan.layer() > 0) {
      return plan;
    }
    List<LostPart> parts = List.copyOf(reported);
    reported.clear();
    return new FramePlan(
        plan.number(),
        plan.lane(),
        plan.numberInLane(),
        0,
        plan.key(),
        plan.slot(),
        plan.reference(),
        parts);
  }

  /**
   * The first frame arrives whole. A later key frame keeps its first slice, without which ffmpeg
   * drops it, and has holes where others are lost, since it cannot hold a copy.
   */
  private byte[] received(int frame, byte[] accessUnit) {
    List<HevcPictureHeader> slices = new ArrayList<>();
    List<byte[]> units = StartCodes.split(accessUnit);
    units.stream().map(reader::read).filter(slice -> slice != null).forEach(slices::add);
    List<byte[]> arrived = new ArrayList<>(units.subList(0, units.size() - slices.size()));
    lost.add(new ArrayList<>());
    for (int at = 0; at < slices.size(); at++) {
      HevcPictureHeader slice = slices.get(at);
      int index = units.size() - slices.size() + at;
      boolean copies = slice.allowsRowStandIns();
      if (random.nextDouble() >= loss || frame == 0 || (at == 0 && !copies)) {
        arrived.add(units.get(index));
        continue;
      }
      int end = StartCodes.joinNalUnits(units.subList(0, index + 1)).length;
      lost.get(frame).add(new LostPart(frame, end - 1, end, true));
      int endRow = at + 1 < slices.size() ? slices.get(at + 1).row() : slice.rows();
      arrived.addAll(copies ? HevcStandIn.rows(slice, slice.row(), endRow) : List.of());
    }
    return StartCodes.joinNalUnits(arrived);
  }

  private static void write(TsMuxer muxer, byte[] unit, long ticks, boolean key) {
    muxer.writeTables(ticks, key);
    muxer.writePicture(unit, ticks, key);
  }
}
