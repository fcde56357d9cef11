package io.mendcast.text;

import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** The operating system. No other code asks which one it runs on. */
public sealed interface Platform permits Unix, Windows {
  /** For a choice that only one module has to make, such as ffmpeg's device for the screen. */
  enum Family {
    LINUX,
    WINDOWS,
    MAC_OS
  }

  /** Returns the system that this process runs on. Any other Unix counts as Linux. */
  static Platform current() {
    String name = System.getProperty("os.name", "");
    Family family =
        name.startsWith("Windows")
            ? Family.WINDOWS
            : name.startsWith("Mac") ? Family.MAC_OS : Family.LINUX;
    return of(family, System.getenv());
  }

  /** Returns a system with the given environment variables, so that a test can try any. */
  static Platform of(Family family, Map<String, String> variables) {
    Variables environment = new Variables(variables);
    return switch (family) {
      case LINUX -> new Linux(environment);
      case WINDOWS -> new Windows(environment);
      case MAC_OS -> new MacOs(environment);
    };
  }

  Family family();

  /** Returns how to install something, to stand in brackets, as in "apt install ffmpeg". */
  String howToInstall(Software software);

  /** Returns the folders that may hold a native library, but that the system does not search. */
  List<Path> libraryFolders();

  /** Returns Mendcast's folder for what it keeps for this user. It may not exist yet. */
  Path stateFolder();

  /** Returns the command that shows a page in the user's own browser. */
  List<String> browserCommand(String url);

  Terminal terminal();

  /** Has this process's timers keep to a millisecond from now on. Windows' tick is 15.6 ms. */
  void keepTimersFine();

  /** Returns the name that users know an interface by, such as Wi-Fi, if Java's is another. */
  Optional<String> interfaceAlias(int index);

  /** Returns the command that makes a file private, if every user of this host can read it now. */
  Optional<String> howToMakePrivate(Path file);

  /** Returns the next step for a user whose sockets get a smaller receive buffer than this. */
  String howToAllowReceiveBuffer(int bytes);

  /** Returns what to check if the system, as it comes, may keep multicast from a program. */
  Optional<String> howToAllowMulticast();
}
