package io.mendcast.text;

import java.nio.file.Path;
import java.util.List;
import java.util.Optional;

/** Linux. Its advice is for Debian and Ubuntu. */
record Linux(Variables variables) implements Unix {
  @Override
  public Family family() {
    return Family.LINUX;
  }

  @Override
  public String howToInstall(Software software) {
    return "apt install " + software.debianName;
  }

  @Override
  public List<Path> libraryFolders() {
    return List.of();
  }

  @Override
  public Path stateFolder() {
    return variables
        .folder("XDG_STATE_HOME")
        .orElseGet(() -> variables.home("HOME").resolve(".local/state"))
        .resolve("mendcast");
  }

  @Override
  public List<String> browserCommand(String url) {
    return List.of("xdg-open", url);
  }

  @Override
  public String howToAllowReceiveBuffer(int bytes) {
    return "run: sysctl -w net.core.rmem_max=" + bytes;
  }

  @Override
  public Optional<String> howToAllowMulticast() {
    return Optional.empty();
  }
}
