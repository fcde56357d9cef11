package io.mendcast.benchmarks.lab;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;

/** PulseAudio with a null sink, whose sound also comes back as a microphone. */
public final class VirtualSound {
  static final int SAMPLE_RATE = 48_000;

  private VirtualSound() {}

  /**
   * Starts it on a host, with its files in a folder. Returns the variables that lead a program to
   * it and to the {@link VirtualScreen}, as NAME=VALUE.
   */
  public static List<String> start(Host host, Path folder)
      throws IOException, InterruptedException {
    Path socket = folder.resolve("pulse.socket");
    List<String> variables =
        List.of(
            "DISPLAY=" + VirtualScreen.DISPLAY,
            "PULSE_SERVER=unix:" + socket,
            "HOME=" + folder,
            "XDG_RUNTIME_DIR=" + folder);
    List<String> server = new ArrayList<>(List.of("env"));
    server.addAll(variables);
    server.addAll(List.of("pulseaudio", "-n", "--exit-idle-time=-1", "--disable-shm"));
    server.add("--load=module-null-sink norewinds=1 rate=" + SAMPLE_RATE);
    server.add("--load=module-remap-source master=null.monitor source_name=microphone");
    server.add("--load=module-native-protocol-unix auth-anonymous=1 socket=" + socket);
    host.start("pulseaudio", server, folder).await(() -> Files.exists(socket), "did not listen");
    return variables;
  }
}
