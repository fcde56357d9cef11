package io.mendcast.text;

import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/** macOS. Its advice is for Homebrew. */
record MacOs(Variables variables) implements Unix {
  /** Homebrew on Apple's processors, Homebrew on Intel's, and MacPorts. */
  private static final List<String> PREFIXES = List.of("/opt/homebrew", "/usr/local", "/opt/local");

  @Override
  public Family family() {
    return Family.MAC_OS;
  }

  @Override
  public String howToInstall(Software software) {
    return "brew install " + software.homebrewName;
  }

  @Override
  public List<Path> libraryFolders() {
    return Stream.concat(
            variables.folder("HOMEBREW_PREFIX").stream(), PREFIXES.stream().map(Path::of))
        .map(prefix -> prefix.resolve("lib"))
        .distinct()
        .toList();
  }

  @Override
  public Path stateFolder() {
    return variables.home("HOME").resolve("Library/Application Support/Mendcast");
  }

  @Override
  public List<String> browserCommand(String url) {
    return List.of("open", url);
  }

  /** The limit covers the kernel's bookkeeping too. */
  @Override
  public String howToAllowReceiveBuffer(int bytes) {
    return "run: sysctl -w kern.ipc.maxsockbuf=" + 2L * bytes;
  }

  @Override
  public Optional<String> howToAllowMulticast() {
    return Optional.of(
        "allow the app that started Mendcast under Privacy & Security, Local Network, in System Settings");
  }
}
