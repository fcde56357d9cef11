package io.mendcast.concealment.h264;

import io.mendcast.codec.frames.FrameType;
import io.mendcast.codec.h264.H264CodedSlice;
import io.mendcast.codec.h264.H264NewSlices;
import io.mendcast.codec.h264.H264PictureHeader;
import io.mendcast.codec.h264.H264References;
import io.mendcast.codec.h264.data.SliceWriter;
import io.mendcast.concealment.h264.CodingOrder.Lost;
import io.mendcast.concealment.pes.FrameTimes;
import io.mendcast.concealment.pes.MissingTimes;
import io.mendcast.concealment.pes.Pes;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.stream.LongStream;
import org.jspecify.annotations.Nullable;

/**
 * Lists the frames of a damaged stretch in decoding order, with a time for each. For those that
 * were lost whole it guesses a header: the timestamps tell how many they were, frame_num how many
 * were references, and the picture order count whether one was an IDR.
 */
final class HolePlan {
  record Entry(Picture picture, long pts) {}

  private final History history;
  private final MissingTimes missing;
  private final H264References references;
  private final List<Entry> entries = new ArrayList<>();

  /** The frame that was planned last. */
  private Picture last;

  /** A frame whose time and timestamp are both known. */
  private int knownTime;

  private long knownPts;

  private HolePlan(History history, MissingTimes missing, PlacedFrame last, H264References after) {
    this.history = history;
    this.missing = missing;
    this.last = last.picture;
    references = after;
    knownTime = last.time;
    knownPts = missing.last().pts();
  }

  /**
   * Plans the frames. Without timestamps to go by, only one that has its own is kept.
   *
   * @param arrived the frames of the stretch of which any slice arrived
   * @param ahead those after the stretch
   */
  static List<Entry> of(
      List<Picture> arrived, List<Picture> ahead, History history, @Nullable MissingTimes missing) {
    List<Entry> entries = new ArrayList<>();
    H264References references = history.references.copy();
    PlacedFrame last = history.last();
    if (!arrived.isEmpty() && arrived.get(0).pes() != null) {
      last = new PlacedFrame(arrived.get(0), references);
      entries.add(new Entry(arrived.get(0), Pes.NO_TIME));
    }
    if (missing != null && last != null) {
      HolePlan plan = new HolePlan(history, missing, last, references);
      plan.add(arrived.subList(entries.size(), arrived.size()), ahead);
      entries.addAll(plan.entries);
    }
    return entries;
  }

  private void add(List<Picture> untimed, List<Picture> ahead) {
    List<Picture> rest = new ArrayList<>(untimed);
    rest.addAll(ahead);
    int lost = Math.max(0, missing.count() - untimed.size());
    List<Long> times = new ArrayList<>();
    for (int i = 0; i < untimed.size(); i++) {
      times.add(ptsOf(rest, i, untimed.size()));
      missing.reserve(times.get(i));
    }
    for (int i = 0; i < untimed.size(); i++) {
      int count = Math.min(lost, lostBefore(untimed.get(i), times.get(i), lost));
      addStandIns(count, times.get(i), rest.subList(i, rest.size()));
      lost -= count;
      append(untimed.get(i), times.get(i));
    }
    if (!ahead.isEmpty()) {
      addStandIns(lost, missing.next().pts(), ahead);
    }
  }

  /** Times a frame by its order count, from the frame before the hole or else the one after. */
  private long ptsOf(List<Picture> rest, int index, int firstTimed) {
    H264References trial = references.copy();
    List<Integer> times =
        rest.stream().limit(firstTimed + 1L).map(p -> trial.advance(p.slices()).time()).toList();
    Long pts = null;
    if (rest.stream().limit(index + 1L).noneMatch(picture -> picture.header().isIdr())) {
      pts = missing.near(knownPts + ticks(times.get(index) - knownTime));
    }
    if (pts == null && times.size() > firstTimed) {
      pts = missing.near(missing.next().pts() - ticks(times.get(firstTimed) - times.get(index)));
    }
    return pts != null
        ? pts
        : missing.unclaimed().stream().findFirst().orElse(missing.next().pts() - 1);
  }

  /** Estimates how many of the frames that were lost whole came before an untimed one. */
  private int lostBefore(Picture picture, long pts, int lost) {
    H264PictureHeader header = picture.header();
    boolean followsAllShownBefore = header.isIdr() || !header.isReference();
    long limit = followsAllShownBefore ? pts : Math.min(pts, missing.latestShown());
    int shownBefore = missing.unclaimed().headSet(limit, false).size();
    if (header.isIdr()) {
      return shownBefore;
    }
    int skipped = references.missingBefore(header);
    return Math.max(shownBefore, skipped <= lost ? skipped : header.frameNum());
  }

  /** {@code rest} starts with the frame after the stand-ins, which is shown at {@code nextPts}. */
  private void addStandIns(int count, long nextPts, List<Picture> rest) {
    H264PictureHeader next = rest.get(0).header();
    if (references.held().isEmpty() || !(next.isIdr() || next.canFollow(last.header()))) {
      return;
    }
    List<Long> times = choose(count, nextPts, rest);
    int skipped = next.isIdr() ? CodingOrder.UNKNOWN : references.missingBefore(next);
    int idr = next.isIdr() ? -1 : lostIdr(times, skipped, nextPts, next);
    if (idr >= 0) {
      addInOrder(times.subList(0, idr), CodingOrder.UNKNOWN, List.of());
      append(standIn(references.restart(last.header())), times.get(idr));
      addInOrder(times.subList(idr + 1, times.size()), next.frameNum() - 1, rest);
    } else if (skipped <= times.size()) {
      addInOrder(times, skipped, rest);
    } else if (skipped <= FrameTimes.MAX_LOST && history.longestBRun == 0) {
      // The frame rate varies, and frame_num knows better than the timestamps.
      long from = missing.latestShown();
      LongStream spread = LongStream.rangeClosed(1, skipped);
      addInOrder(
          spread.mapToObj(i -> from + (nextPts - from) * i / (skipped + 1)).toList(),
          skipped,
          rest);
    }
  }

  /** Returns the earliest free times, and among them that of the anchor which B frames wait for. */
  private List<Long> choose(int count, long nextPts, List<Picture> rest) {
    List<Long> times = new ArrayList<>(missing.unclaimed().stream().limit(count).toList());
    if (times.isEmpty() || rest.get(0).type() != FrameType.B || nextPts < missing.latestShown()) {
      return times;
    }
    long lastB = nextPts;
    int i = 1;
    for (; i < Math.min(rest.size(), history.longestBRun); i++) {
      Pes pes = rest.get(i).pes();
      H264PictureHeader before = rest.get(i - 1).header();
      int step = rest.get(i).header().frameNum() - before.frameNum();
      if (pes == null
          || rest.get(i).type() != FrameType.B
          || step > (before.isReference() ? 1 : 0)) {
        break;
      }
      lastB = Math.max(lastB, nextPts + Pes.ticksBetween(nextPts, pes.pts()));
    }
    Long anchor = missing.unclaimed().higher(lastB);
    if (anchor != null
        && i < history.longestBRun
        && (i == rest.size() || rest.get(i).pes() == null)) {
      anchor = endOfFreeRun(anchor);
    }
    if (anchor != null && times.get(times.size() - 1) < anchor) {
      times.set(times.size() - 1, anchor);
    }
    return times;
  }

  /** Another hole hides how many B frames there are, so they are taken to be as many as can be. */
  private long endOfFreeRun(long from) {
    long end = from;
    for (Long next = missing.near(end + missing.period());
        next != null
            && next > end
            && missing.periods(next - missing.latestShown()) <= history.longestBRun + 1;
        next = missing.near(end + missing.period())) {
      end = next;
    }
    return end;
  }

  /** Returns which of the lost frames was an IDR, or -1. */
  private int lostIdr(List<Long> times, int skipped, long nextPts, H264PictureHeader next) {
    if (next.frameNum() < 1 || next.frameNum() > times.size()) {
      return -1;
    }
    int latest = times.size() - next.frameNum();
    if (next.orderLsb() < 0) {
      boolean fits = history.hasNonReference ? skipped <= times.size() : skipped == times.size();
      return fits ? -1 : latest;
    }
    int expected = references.orderOf(timeOf(nextPts)) & (next.orderRange() - 1);
    if (expected == next.orderLsb() && skipped <= times.size()) {
      return -1;
    }
    int index = times.indexOf(missing.near(nextPts - ticks(next.orderLsb())));
    return index >= 0 && index <= latest ? index : skipped > times.size() ? latest : -1;
  }

  private void addInOrder(List<Long> times, int referenceCount, List<Picture> rest) {
    List<Lost> order = CodingOrder.of(times, referenceCount, missing, history);
    for (int i = 0; i < order.size(); i++) {
      List<Lost> remaining = order.subList(i, order.size());
      List<Integer> freed = List.of();
      if (order.get(i).reference() && history.marksByName) {
        freed =
            Collections.min(
                waysToFree(order.get(i)),
                Comparator.comparingInt(way -> faults(way, remaining, rest)));
      }
      append(standIn(order.get(i), freed, references), order.get(i).pts());
    }
  }

  /** Lists what a lost reference frame may have freed, the likeliest first. */
  private List<List<Integer>> waysToFree(Lost frame) {
    List<Integer> held = references.held().stream().sorted().toList();
    List<List<Integer>> ways = new ArrayList<>();
    for (int count = 1; count <= Math.min(2, held.size() - 1); count++) {
      ways.add(held.subList(0, count));
    }
    ways.add(frame.anchor() ? 0 : ways.size(), List.of());
    held.stream().skip(1).limit(3).forEach(time -> ways.add(List.of(time)));
    return ways;
  }

  /** Counts what the later headers would miss if the first of some lost frames freed these. */
  private int faults(List<Integer> freed, List<Lost> lost, List<Picture> rest) {
    H264References trial = references.copy();
    for (int i = 0; i < lost.size(); i++) {
      trial.advance(standIn(lost.get(i), i == 0 ? freed : List.of(), trial).slices());
    }
    for (Picture picture : rest) {
      if (picture.header().isIdr() || trial.missingBefore(picture.header()) > 0) {
        break;
      }
      trial.advance(picture.slices().subList(0, 1));
    }
    return trial.faults();
  }

  private Picture standIn(Lost frame, List<Integer> freed, H264References before) {
    // Without pic_order_cnt_lsb the order follows from frame_num, whatever time is asked for.
    return standIn(before.next(last.header(), timeOf(frame.pts()), frame.reference(), freed));
  }

  private Picture standIn(H264PictureHeader header) {
    H264CodedSlice slice =
        new H264NewSlices(header, last.first().qp())
            .intra(0, 1, references, List.of(), SliceWriter.Samples.NONE);
    return new Picture(List.of(), List.of(slice), null, true);
  }

  private void append(Picture picture, long pts) {
    knownTime = references.advance(picture.slices()).time();
    knownPts = pts;
    missing.claim(pts);
    last = picture;
    entries.add(new Entry(picture, pts));
  }

  private int timeOf(long pts) {
    return knownTime + missing.periods(pts - knownPts) * references.step();
  }

  private long ticks(int time) {
    return time * missing.period() / references.step();
  }
}
