package io.mendcast.encoder.steering;

import io.mendcast.encoder.settings.EncoderSettings;
import io.mendcast.encoder.settings.Recovery;
import io.mendcast.encoder.settings.VideoCodec;
import io.mendcast.protocol.steering.DamageNews;
import io.mendcast.protocol.steering.Guidance;
import io.mendcast.protocol.steering.RateAdvice;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;

/** Steering with no codec. Frame n is TS packet n, and a report takes three frames. */
final class Group {
  static final int DELAY = 3;

  /** Says whether a receiver loses a frame. */
  interface Losses {
    boolean loses(int receiver, int frame);
  }

  final Steering steering;
  final List<FramePlan> plans = new ArrayList<>();
  Steering.Step step;
  int delay = DELAY;
  Losses losses = (receiver, frame) -> false;
  double lossRate;
  double burst = 1;
  int receivers = 1;
  int intraBytes = 20_000;
  boolean heard = true;
  boolean regular = true;
  long requests;

  Group(Recovery recovery, int layers, int lanes, int decoderFrames) {
    this(VideoCodec.H264, recovery, layers, lanes, decoderFrames);
  }

  Group(VideoCodec codec, Recovery recovery, int layers, int lanes, int decoderFrames) {
    this(
        new EncoderSettings(1e6, recovery, layers, lanes, Duration.ofMillis(100)).withCodec(codec),
        decoderFrames);
  }

  Group(EncoderSettings settings, int decoderFrames) {
    steering =
        new Steering(
            settings,
            ReferenceLimits.of(decoderFrames, 16, settings.encoders()),
            settings.codec() == VideoCodec.HEVC,
            30);
  }

  Group(Recovery recovery) {
    this(recovery, 1, 1, 16);
  }

  Group losing(int receivers, Losses losses) {
    this.receivers = receivers;
    this.losses = losses;
    return this;
  }

  Group runUntil(int end) {
    for (int frame = plans.size(); frame < end; frame++) {
      int told = frame - delay;
      List<DamageNews.Loss> lost = new ArrayList<>();
      for (int receiver = 0; told >= 0 && receiver < receivers; receiver++) {
        if (losses.loses(receiver, told)) {
          lost.add(new DamageNews.Loss(receiver, told, told, 1));
        }
      }
      DamageNews news =
          new DamageNews(heard, lost, Math.max(0, told + 1), receivers, lossRate, burst);
      steering.handleGuidance(
          new Guidance(RateAdvice.UNLIMITED, news, requests, regular, false),
          1e6,
          frame * 100_000_000L / 3);
      step = steering.plan();
      FramePlan plan = step.plan();
      steering.handleCoded(plan, plan.reference() == null ? intraBytes : 4000, frame, frame);
      plans.add(plan);
    }
    return this;
  }

  /** Returns each frame's reference, or -1. */
  List<Integer> references(int from, int to) {
    return plans.subList(from, to).stream()
        .map(plan -> plan.reference() == null ? -1 : (int) plan.reference().number())
        .toList();
  }

  List<Integer> keyFrames() {
    return plans.stream().filter(FramePlan::key).map(plan -> (int) plan.number()).toList();
  }

  boolean isIntact(int receiver, int frame) {
    FramePlan.Reference reference = plans.get(frame).reference();
    return !losses.loses(receiver, frame)
        && (reference == null || isIntact(receiver, (int) reference.number()));
  }
}
