package io.mendcast.input.capture.source;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.mendcast.transport.endpoint.Endpoint;
import java.nio.file.Path;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class DeviceTest {
  private static final Map<String, String> WAYLAND =
      Map.of("DISPLAY", ":0", "WAYLAND_DISPLAY", "wayland-0");

  @Test
  void aScreenIsTheDisplayThatIsNamedOrElseTheSessions() {
    assertThat(screen("", "Linux", Map.of("DISPLAY", ":1")))
        .endsWith("x11grab -framerate 30 -i :1");
    assertThat(screen("7", "Linux", WAYLAND)).endsWith("-i :7");
    assertThat(screen("1", "Mac OS X", Map.of())).endsWith("-i Capture screen 1:none");
    assertThat(screen("", "Windows 11", Map.of())).endsWith("gdigrab -framerate 30 -i desktop");
  }

  @Test
  void whatIsMissingIsNamed(@TempDir Path folder) {
    assertThatThrownBy(() -> screen("", "Linux", Map.of())).hasMessageContaining("DISPLAY is not");
    assertThatThrownBy(() -> screen("", "Linux", WAYLAND)).hasMessageContaining("Wayland");
    Endpoint.Device camera = new Endpoint.Device(false, folder.resolve("video0").toString());
    assertThatThrownBy(() -> Device.of(camera, "Linux", Map.of()))
        .hasMessageStartingWith("there is no camera at " + camera.which());
  }

  private static String screen(String which, String system, Map<String, String> variables) {
    return String.join(
        " ", Device.of(new Endpoint.Device(true, which), system, variables).ways().get(0));
  }
}
