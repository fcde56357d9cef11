package io.mendcast.cli.config;

import java.io.IOException;
import java.net.InetAddress;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;

/** Gives a shared stream this host's name, so that viewers find it though it was given none. */
final class ShareDefaults {
  private static final Path LINUX_HOST_NAME = Path.of("/proc/sys/kernel/hostname");

  private ShareDefaults() {}

  static void addTo(Map<String, SettingValue> given) {
    given.computeIfAbsent(
        "name",
        key -> new SettingValue(List.of(hostName()), SettingValue.Kind.FLAG, "this host's name"));
  }

  /** Java tells the name only after a look-up, which may take seconds or fail. */
  private static String hostName() {
    try {
      String name =
          Files.isReadable(LINUX_HOST_NAME)
              ? Files.readString(LINUX_HOST_NAME).strip()
              : InetAddress.getLocalHost().getHostName();
      return name.replaceFirst("\\..*", "");
    } catch (IOException e) {
      return "Shared screen";
    }
  }
}
