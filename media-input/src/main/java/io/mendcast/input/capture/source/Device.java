package io.mendcast.input.capture.source;

import static java.util.Objects.requireNonNullElse;

import com.google.common.base.Splitter;
import io.mendcast.input.DeviceSettings;
import io.mendcast.input.ffmpeg.Ffmpeg;
import io.mendcast.text.Failure;
import io.mendcast.text.Platform.Family;
import io.mendcast.transport.endpoint.Endpoint;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * How ffmpeg opens a screen, a camera or a source of sound on some system. For a sender with sound,
 * each is stamped with the time of day, which is the one clock that all of ffmpeg's devices offer.
 *
 * @param ways ffmpeg's arguments for the input, of which the first that works is taken
 * @param remedy what to do if none does
 */
record Device(String name, List<List<String>> ways, String remedy) {
  /** Pictures a second, unless the user states them. */
  static final int FRAME_RATE = 30;

  private static final String X11 = "x11grab";

  private static final DeviceSettings.Size CAMERA_SIZE = new DeviceSettings.Size(1280, 720);

  /** For a device that has only a clock of its own. */
  private static final String TIME_OF_DAY = " -use_wallclock_as_timestamps 1";

  private static final String MAC_REMEDY =
      "allow the terminal to record it, under Privacy in the system's settings";

  private static final String WINDOWS_REMEDY =
      "name one that this lists: ffmpeg -list_devices true -f dshow -i none";

  /** Finds a screen or a camera, or fails with what is missing. */
  static Device of(
      Endpoint.Device wanted,
      DeviceSettings settings,
      Family system,
      Map<String, String> variables) {
    String which = wanted.which();
    if (system == Family.MAC_OS) {
      return wanted.screen() ? macScreen(which, settings) : macCamera(which, settings);
    }
    if (system == Family.WINDOWS) {
      return wanted.screen() ? windowsScreen(which, settings) : windowsCamera(which, settings);
    }
    return wanted.screen() ? x11Screen(which, settings, variables) : linuxCamera(which, settings);
  }

  /** Finds a source of sound. It is read in pieces of 10 to 20 ms, so that none waits long. */
  static Device ofSound(String which, Family system) {
    String name = "--sound " + which;
    if (system == Family.MAC_OS) {
      return new Device(
          name, List.of(way("avfoundation", TIME_OF_DAY, "none:" + which)), MAC_REMEDY);
    }
    if (system == Family.WINDOWS) {
      if (which.equals(DeviceSettings.DEFAULT_SOUND)) {
        throw Failure.usage("--sound has no default on Windows; " + WINDOWS_REMEDY);
      }
      String options = "-audio_buffer_size 20" + TIME_OF_DAY;
      return new Device(name, List.of(way("dshow", options, "audio=" + which)), WINDOWS_REMEDY);
    }
    List<String> pulse = way("pulse", "-name Mendcast -fragment_size 1920", which);
    List<String> alsa = way("alsa", "", which);
    return new Device(
        name,
        which.matches("\\w+:.*") ? List.of(alsa) : List.of(pulse, alsa),
        "name a source that \"pactl list short sources\" lists, or a card of \"arecord -l\", as in hw:1");
  }

  /** Returns the X11 display that it captures, if it is one. */
  Optional<String> display() {
    List<String> way = ways.get(0);
    return Optional.of(way.get(way.size() - 1)).filter(unused -> format(way).equals(X11));
  }

  /** Returns the failure of a device that none of the ways has opened, each for its reason. */
  Failure failure(Ffmpeg ffmpeg, List<String> reasons) throws IOException {
    Set<String> lacking = new LinkedHashSet<>();
    Set<String> said = new LinkedHashSet<>();
    for (int at = 0; at < reasons.size(); at++) {
      if (ffmpeg.hasDevice(format(ways.get(at)))) {
        said.add(reasons.get(at));
      } else {
        lacking.add(format(ways.get(at)));
      }
    }
    String lacks = "this ffmpeg was built without " + String.join(" and ", lacking);
    if (said.isEmpty()) {
      return Failure.usage(
          "ffmpeg cannot open %s; %s, so install one that has it".formatted(name, lacks));
    }
    return Failure.usage(
        "ffmpeg cannot open %s (%s); %s"
            .formatted(
                name, String.join("; ", said), lacking.isEmpty() ? remedy : lacks + "; " + remedy));
  }

  private static String format(List<String> way) {
    return way.get(way.indexOf("-f") + 1);
  }

  private static Device x11Screen(
      String which, DeviceSettings settings, Map<String, String> variables) {
    boolean wayland =
        variables.getOrDefault("XDG_SESSION_TYPE", "").equals("wayland")
            || !variables.getOrDefault("WAYLAND_DISPLAY", "").isEmpty();
    if (which.isEmpty() && wayland) {
      throw Failure.usage(
          "screen: cannot see a Wayland desktop; use \"mendcast share\", which captures it in the browser");
    }
    String display = which.isEmpty() ? variables.getOrDefault("DISPLAY", "") : which;
    if (display.isEmpty()) {
      throw Failure.usage(
          "screen: finds no display, since DISPLAY is not set; run it on the desktop, or name a"
              + " display, as in screen::0");
    }
    display = display.matches("\\d+(\\.\\d+)?") ? ":" + display : display;
    String options = rate(settings);
    if (settings.monitor() != null) {
      Monitor monitor = Monitor.find(display, settings.monitor());
      options +=
          " -video_size " + monitor.size() + " -grab_x " + monitor.x() + " -grab_y " + monitor.y();
    }
    return new Device(
        "screen:" + display,
        List.of(way(X11, options, display)),
        "check that the display runs, and that this user may use it");
  }

  private static Device linuxCamera(String which, DeviceSettings settings) {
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
    String clock = settings.sound() == null ? "" : " -timestamps abs";
    String stated = settings.size() == null ? "" : size(settings);
    // USB 2 carries 720p at the full rate only if it is compressed. A driver takes the nearest
    // size.
    return new Device(
        name,
        List.of(
            way("v4l2", rate(settings) + " -input_format mjpeg" + size(settings) + clock, path),
            way("v4l2", stated + clock, path)),
        "check that it is a camera, and that no other program uses it");
  }

  private static Device macScreen(String which, DeviceSettings settings) {
    Integer monitor = monitorAlone(which, settings);
    String number = monitor != null ? String.valueOf(monitor - 1) : which.isEmpty() ? "0" : which;
    String options = rate(settings) + " -capture_cursor 1" + clock(settings);
    return new Device(
        "screen:" + which,
        List.of(way("avfoundation", options, "Capture screen " + number + ":none")),
        MAC_REMEDY);
  }

  private static Device macCamera(String which, DeviceSettings settings) {
    String camera = (which.isEmpty() ? "default" : which) + ":none";
    return new Device(
        "camera:" + which,
        List.of(
            way("avfoundation", rate(settings) + size(settings) + clock(settings), camera),
            way("avfoundation", "-framerate " + FRAME_RATE + clock(settings), camera)),
        MAC_REMEDY);
  }

  private static Device windowsScreen(String which, DeviceSettings settings) {
    Integer monitor = monitorAlone(which, settings);
    if (monitor != null) {
      String source =
          "ddagrab=output_idx="
              + (monitor - 1)
              + ":framerate="
              + requireNonNullElse(settings.frameRate(), FRAME_RATE);
      return new Device(
          "screen:",
          List.of(way("lavfi", clock(settings), source + ",hwdownload,format=bgra")),
          "--monitor needs ffmpeg 6.0 or later on Windows, and a monitor of that number");
    }
    return new Device(
        "screen:" + which,
        List.of(way("gdigrab", rate(settings), which.isEmpty() ? "desktop" : "title=" + which)),
        "give screen: alone, or with the title of a window");
  }

  private static Device windowsCamera(String which, DeviceSettings settings) {
    if (which.isEmpty()) {
      throw Failure.usage("camera: has no default on Windows; " + WINDOWS_REMEDY);
    }
    return new Device(
        "camera:" + which,
        List.of(
            way("dshow", rate(settings) + size(settings) + clock(settings), "video=" + which),
            way("dshow", clock(settings), "video=" + which)),
        WINDOWS_REMEDY);
  }

  private static @Nullable Integer monitorAlone(String which, DeviceSettings settings) {
    if (settings.monitor() != null && !which.isEmpty()) {
      throw Failure.usage(
          "screen:" + which + " already names what to capture; leave --monitor out");
    }
    return settings.monitor();
  }

  private static String rate(DeviceSettings settings) {
    return "-framerate " + requireNonNullElse(settings.frameRate(), FRAME_RATE);
  }

  private static String size(DeviceSettings settings) {
    return " -video_size " + requireNonNullElse(settings.size(), CAMERA_SIZE);
  }

  private static String clock(DeviceSettings settings) {
    return settings.sound() == null ? "" : TIME_OF_DAY;
  }

  /** A device describes itself, so ffmpeg need not hold pictures back to analyse them. */
  private static List<String> way(String format, String options, String device) {
    String words = "-probesize 32 -threads 1 -f " + format + " " + options;
    List<String> arguments =
        new ArrayList<>(Splitter.on(' ').omitEmptyStrings().splitToList(words));
    arguments.addAll(List.of("-i", device));
    return arguments;
  }
}
