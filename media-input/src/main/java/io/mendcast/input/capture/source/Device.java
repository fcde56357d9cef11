package io.mendcast.input.capture.source;

import io.mendcast.text.Failure;
import io.mendcast.transport.endpoint.Endpoint;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;

/**
 * How ffmpeg opens a screen or a camera on some system.
 *
 * @param ways ffmpeg's arguments for the input, of which the first that works is taken
 * @param remedy what to do if none does
 */
record Device(String name, List<List<String>> ways, String remedy) {
  private static final String RATE = "-framerate 30";

  /**
   * Finds the device, or fails with what is missing.
   *
   * @param system the property {@code os.name}
   */
  static Device of(Endpoint.Device wanted, String system, Map<String, String> variables) {
    String which = wanted.which();
    if (system.startsWith("Mac")) {
      return onMac(wanted);
    }
    if (system.startsWith("Windows")) {
      return wanted.screen() ? windowsScreen(which) : windowsCamera(which);
    }
    return wanted.screen() ? x11Screen(which, variables) : linuxCamera(which);
  }

  private static Device x11Screen(String which, Map<String, String> variables) {
    boolean wayland =
        variables.getOrDefault("XDG_SESSION_TYPE", "").equals("wayland")
            || !variables.getOrDefault("WAYLAND_DISPLAY", "").isEmpty();
    if (which.isEmpty() && wayland) {
      throw Failure.usage(
          "screen: cannot see a Wayland desktop; log in to an X11 session, or have a recorder"
              + " such as OBS send MPEG-TS to a udp:// input");
    }
    String display = which.isEmpty() ? variables.getOrDefault("DISPLAY", "") : which;
    if (display.isEmpty()) {
      throw Failure.usage(
          "screen: finds no display, since DISPLAY is not set; run it on the desktop, or name a"
              + " display, as in screen::0");
    }
    display = display.matches("\\d+(\\.\\d+)?") ? ":" + display : display;
    return new Device(
        "screen:" + display,
        List.of(way("x11grab", RATE, display)),
        "check that the display runs, and that this user may use it");
  }

  private static Device linuxCamera(String which) {
    String path = which.matches("\\d*") ? "/dev/video" + (which.isEmpty() ? "0" : which) : which;
    String name = "camera:" + path;
    if (!Files.exists(Path.of(path))) {
      throw Failure.usage(
          "there is no camera at %s; plug one in, or name another, as in camera:/dev/video2"
              .formatted(path));
    }
    if (!Files.isReadable(Path.of(path)) || !Files.isWritable(Path.of(path))) {
      throw Failure.usage(name + ": permission denied; add this user to the group video");
    }
    // USB 2 carries 720p at the full rate only if it is compressed. A driver takes the nearest
    // size.
    return new Device(
        name,
        List.of(
            way("v4l2", RATE + " -input_format mjpeg -video_size 1280x720", path),
            way("v4l2", "", path)),
        "check that it is a camera, and that no other program uses it");
  }

  private static Device onMac(Endpoint.Device wanted) {
    String which = wanted.which();
    String remedy = "allow the terminal to record it, under Privacy in the system's settings";
    if (wanted.screen()) {
      String screen = "Capture screen " + (which.isEmpty() ? "0" : which) + ":none";
      return new Device(
          "screen:" + which,
          List.of(way("avfoundation", RATE + " -capture_cursor 1", screen)),
          remedy);
    }
    String camera = (which.isEmpty() ? "default" : which) + ":none";
    return new Device(
        "camera:" + which,
        List.of(
            way("avfoundation", RATE + " -video_size 1280x720", camera),
            way("avfoundation", RATE, camera)),
        remedy);
  }

  private static Device windowsScreen(String which) {
    return new Device(
        "screen:" + which,
        List.of(way("gdigrab", RATE, which.isEmpty() ? "desktop" : "title=" + which)),
        "give screen: alone, or with the title of a window");
  }

  private static Device windowsCamera(String which) {
    String remedy = "name one that this lists: ffmpeg -list_devices true -f dshow -i none";
    if (which.isEmpty()) {
      throw Failure.usage("camera: has no default on Windows; " + remedy);
    }
    return new Device(
        "camera:" + which,
        List.of(
            way("dshow", RATE + " -video_size 1280x720", "video=" + which),
            way("dshow", "", "video=" + which)),
        remedy);
  }

  /** A device describes itself, so ffmpeg need not hold pictures back to analyse them. */
  private static List<String> way(String format, String options, String device) {
    List<String> arguments =
        new ArrayList<>(
            List.of(("-probesize 32 -threads 1 -f " + format + " " + options).split(" ")));
    arguments.addAll(List.of("-i", device));
    return arguments;
  }
}
