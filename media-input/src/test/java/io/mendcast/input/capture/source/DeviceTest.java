package io.mendcast.input.capture.source;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.mendcast.input.DeviceSettings;
import io.mendcast.text.Platform.Family;
import io.mendcast.transport.endpoint.Endpoint;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class DeviceTest {
  private static final Map<String, String> WAYLAND =
      Map.of("DISPLAY", ":0", "WAYLAND_DISPLAY", "wayland-0");

  @Test
  void aScreenIsTheDisplayThatIsNamedOrElseTheSessions() {
    assertThat(screen("", Family.LINUX, Map.of("DISPLAY", ":1")))
        .endsWith("x11grab -framerate 30 -i :1");
    assertThat(screen("7", Family.LINUX, WAYLAND)).endsWith("-i :7");
    assertThat(screen("1", Family.MAC_OS, Map.of())).endsWith("-i Capture screen 1:none");
    assertThat(screen("", Family.WINDOWS, Map.of())).endsWith("gdigrab -framerate 30 -i desktop");
  }

  @Test
  void whatIsMissingIsNamed(@TempDir Path folder) {
    assertThatThrownBy(() -> screen("", Family.LINUX, Map.of()))
        .hasMessageContaining("DISPLAY is not");
    assertThatThrownBy(() -> screen("", Family.LINUX, WAYLAND))
        .hasMessageContainingAll("Wayland", "mendcast share");
    Endpoint.Device camera = new Endpoint.Device(false, folder.resolve("video0").toString());
    assertThatThrownBy(() -> Device.of(camera, DeviceSettings.NONE, Family.LINUX, Map.of()))
        .hasMessageStartingWith("there is no camera at " + camera.which());
  }

  @Test
  void aCameraIsAskedForWhatIsStatedAndForTheSoundsClock(@TempDir Path folder) throws IOException {
    Endpoint.Device camera =
        new Endpoint.Device(false, Files.createFile(folder.resolve("video0")).toString());
    DeviceSettings stated =
        new DeviceSettings("default", null, new DeviceSettings.Size(640, 480), 15);

    assertThat(Device.of(camera, stated, Family.LINUX, Map.of()).ways())
        .map(way -> String.join(" ", way))
        .allMatch(way -> way.contains("-video_size 640x480 -timestamps abs"))
        .anyMatch(way -> way.contains("-framerate 15"));
  }

  @Test
  void soundComesFromPulseAudioOrElseFromAlsa() {
    assertThat(Device.ofSound("default", Family.LINUX).ways())
        .map(way -> way.get(way.indexOf("-f") + 1))
        .containsExactly("pulse", "alsa");
    assertThat(Device.ofSound("hw:1,0", Family.LINUX).ways())
        .singleElement()
        .matches(way -> way.contains("alsa"));
    assertThat(Device.ofSound("Mic (USB)", Family.WINDOWS).ways().get(0))
        .endsWith("audio=Mic (USB)");
  }

  @Test
  void monitorsAreCountedFromOne() {
    String list =
        """
        Monitors: 2
         0: +*eDP-1 1920/344x1080/193+0+120  eDP-1
         1: +HDMI-1 2560/597x1440/336+1920+0  HDMI-1
        """;

    assertThat(Monitor.choose(list, 2))
        .isEqualTo(new Monitor("HDMI-1", new DeviceSettings.Size(2560, 1440), 1920, 0));
    assertThatThrownBy(() -> Monitor.choose(list, 3))
        .hasMessageEndingWith("give --monitor 1 (eDP-1, 1920x1080) or 2 (HDMI-1, 2560x1440)");
    assertThatThrownBy(() -> Monitor.choose("Can't open display :9\n", 1))
        .hasMessageContaining("Can't open display :9");
  }

  private static String screen(String which, Family system, Map<String, String> variables) {
    return String.join(
        " ",
        Device.of(new Endpoint.Device(true, which), DeviceSettings.NONE, system, variables)
            .ways()
            .get(0));
  }
}
