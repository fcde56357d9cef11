package io.mendcast.web;

import io.mendcast.codec.ts.Content;
import io.mendcast.codec.ts.Program;
import io.mendcast.codec.ts.StreamTypes;
import java.util.Comparator;
import java.util.List;
import java.util.Set;
import java.util.function.BiPredicate;
import java.util.function.IntPredicate;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** The video and the sound that the page is to play, of all that a stream has. */
record Tracks(Program.@Nullable Stream video, Program.@Nullable Stream audio) {
  static final Tracks NONE = new Tracks(null, null);

  private static final String AAC = "aac";

  /** The sound that the page has a reader for. */
  private static final Set<String> PLAYED_SOUND = Set.of(AAC, "opus");

  /** Video whose frames Mendcast does not read. */
  private static final Set<String> OTHER_VIDEO = Set.of(StreamTypes.MPEG4, "vvc", "av1");

  /**
   * Chooses the first program that a browser can show, or else the first with video or sound.
   *
   * @param isSpecial tells whether sound is not a program's main sound
   * @param isHeard tells whether a PID has carried something that is not scrambled. Tables often
   *     list programs that the stream leaves out.
   * @param isLatm tells whether a PID's frames begin as those of LATM do
   */
  static Tracks choose(
      List<Program> programs,
      BiPredicate<Program, Program.Stream> isSpecial,
      IntPredicate isHeard,
      IntPredicate isLatm) {
    return programs.stream()
        .filter(program -> program.streams().stream().anyMatch(each -> isHeard.test(each.pid())))
        .map(program -> of(program.streams(), at -> isSpecial.test(program, at), isHeard, isLatm))
        .min(Comparator.comparingInt(Tracks::rank))
        .orElse(NONE);
  }

  /** Returns the track whose frames the stream is cut at. */
  Program.@Nullable Stream leading() {
    return video != null ? video : audio;
  }

  private static Tracks of(
      List<Program.Stream> streams,
      Predicate<Program.Stream> isSpecial,
      IntPredicate isHeard,
      IntPredicate isLatm) {
    return new Tracks(
        streams.stream()
            .filter(each -> each.content() == Content.VIDEO || OTHER_VIDEO.contains(each.codec()))
            .filter(each -> isHeard.test(each.pid()))
            .min(Comparator.comparing(each -> !each.codec().equals(StreamTypes.H264)))
            .orElse(null),
        streams.stream()
            .filter(each -> each.content() == Content.AUDIO)
            .map(
                each ->
                    each.codec().equals(AAC) && isLatm.test(each.pid())
                        ? new Program.Stream(each.pid(), "aac-latm", each.content())
                        : each)
            .min(
                Comparator.comparing((Program.Stream each) -> !isHeard.test(each.pid()))
                    .thenComparing(isSpecial::test)
                    .thenComparing(each -> !PLAYED_SOUND.contains(each.codec())))
            .orElse(null));
  }

  private int rank() {
    if (video != null) {
      return video.codec().equals(StreamTypes.H264) ? 0 : 1;
    }
    return audio != null ? 2 : 3;
  }
}
