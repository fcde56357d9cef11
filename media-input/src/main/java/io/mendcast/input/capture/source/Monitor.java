package io.mendcast.input.capture.source;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;

import io.mendcast.input.DeviceSettings.Size;
import io.mendcast.text.Failure;
import java.io.IOException;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** The part of an X11 display that one monitor shows. ffmpeg knows only the whole. */
record Monitor(String name, Size size, int x, int y) {
  /** As in {@code 0: +*eDP-1 1920/344x1080/193+0+0 eDP-1}, with millimetres after the slashes. */
  private static final Pattern LINE =
      Pattern.compile(
          "\\d+: [+*]*(.+) (\\d{1,5})/-?\\d+x(\\d{1,5})/-?\\d+\\+(-?\\d{1,5})\\+(-?\\d{1,5})");

  private static final Pattern WHOLE = Pattern.compile("current \\d+ x \\d+");

  private static final int PATIENCE_SECONDS = 10;

  /** Returns the monitor of a number, counted from 1, or fails with those that there are. */
  static Monitor find(String display, int number) {
    return choose(xrandr(display, "--listactivemonitors"), number);
  }

  /** Returns words for the area of a display or of one of its monitors, if xrandr tells it. */
  static Optional<String> area(String display, @Nullable Integer number) {
    try {
      return number != null
          ? Optional.of(find(display, number).toString())
          : WHOLE.matcher(xrandr(display, "--query")).results().findFirst().map(at -> at.group());
    } catch (Failure unknown) {
      return Optional.empty();
    }
  }

  /** Takes it from what {@code xrandr --listactivemonitors} has printed. */
  static Monitor choose(String list, int number) {
    List<Monitor> all =
        LINE.matcher(list)
            .results()
            .map(
                line ->
                    new Monitor(
                        line.group(1),
                        new Size(Integer.parseInt(line.group(2)), Integer.parseInt(line.group(3))),
                        Integer.parseInt(line.group(4)),
                        Integer.parseInt(line.group(5))))
            .toList();
    if (all.isEmpty()) {
      throw Failure.usage(
          "--monitor: xrandr lists no monitors (%s); check that the display runs, or leave --monitor out"
              .formatted(list.lines().findFirst().orElse("it says nothing").strip()));
    }
    if (number > all.size()) {
      String choices =
          IntStream.range(0, all.size())
              .mapToObj(at -> (at + 1) + " (" + all.get(at).name + ", " + all.get(at).size + ")")
              .collect(joining(" or "));
      throw Failure.usage("there is no monitor " + number + "; give --monitor " + choices);
    }
    return all.get(number - 1);
  }

  private static String xrandr(String display, String question) {
    try {
      // Without --current, the server asks the hardware, which may hold the picture up.
      Process xrandr =
          new ProcessBuilder("xrandr", "--display", display, "--current", question)
              .redirectErrorStream(true)
              .start();
      CompletableFuture.delayedExecutor(PATIENCE_SECONDS, TimeUnit.SECONDS)
          .execute(xrandr::destroyForcibly);
      return new String(xrandr.getInputStream().readAllBytes(), UTF_8);
    } catch (IOException e) {
      throw Failure.usage(
          "--monitor cannot run xrandr (%s); install it (apt install x11-xserver-utils)"
              .formatted(e.getMessage()));
    }
  }
}
