package io.mendcast.text;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.AclEntry;
import java.nio.file.attribute.AclEntryPermission;
import java.nio.file.attribute.AclEntryType;
import java.nio.file.attribute.AclFileAttributeView;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Supplier;

/** Windows 10 and later. */
record Windows(Variables variables) implements Platform {
  /** Everyone, Interactive, Authenticated Users and Users, as WELL_KNOWN_SID_TYPE numbers them. */
  private static final List<Integer> EVERY_USER = List.of(1, 11, 17, 27);

  /** The same groups for icacls, which takes their names only in the system's language. */
  private static final String EVERY_USER_SIDS = "*S-1-1-0 *S-1-5-4 *S-1-5-11 *S-1-5-32-545";

  private static final AtomicBoolean TIMERS_ARE_FINE = new AtomicBoolean();

  @Override
  public Family family() {
    return Family.WINDOWS;
  }

  /** No package has the encoders as libraries, but this ffmpeg has them inside. */
  @Override
  public String howToInstall(Software software) {
    return "winget install Gyan.FFmpeg";
  }

  @Override
  public List<Path> libraryFolders() {
    return List.of();
  }

  /** The local folder does not roam to the user's other computers. */
  @Override
  public Path stateFolder() {
    return variables
        .folder("LOCALAPPDATA")
        .orElseGet(() -> variables.home("USERPROFILE").resolve("AppData/Local"))
        .resolve("Mendcast");
  }

  @Override
  public List<String> browserCommand(String url) {
    return List.of("rundll32", "url.dll,FileProtocolHandler", url);
  }

  @Override
  public Terminal terminal() {
    return new WindowsTerminal(stateFolder().resolve("mendcast.log"));
  }

  @Override
  public void keepTimersFine() {
    if (!TIMERS_ARE_FINE.getAndSet(true) && !attempt(() -> Win32.requestMillisecondTimers())) {
      Thread sleeper = new Thread(Windows::sleepForEver, "fine-timers");
      sleeper.setDaemon(true);
      sleeper.start();
    }
  }

  @Override
  public Optional<String> interfaceAlias(int index) {
    return ask(() -> Win32.interfaceAlias(index), Optional.empty());
  }

  @Override
  public Optional<String> howToMakePrivate(Path file) {
    AclFileAttributeView view = Files.getFileAttributeView(file, AclFileAttributeView.class);
    List<String> groups =
        ask(
            () -> EVERY_USER.stream().flatMap(type -> Win32.groupName(type).stream()).toList(),
            List.of());
    try {
      return view != null && letsRead(view.getAcl(), groups)
          ? Optional.of(
              "icacls \"%s\" /inheritance:r /remove:g %s /grant:r \"%s:F\""
                  .formatted(file, EVERY_USER_SIDS, System.getProperty("user.name")))
          : Optional.empty();
    } catch (IOException cannotTell) {
      return Optional.empty();
    }
  }

  /** Windows has no limit to raise. */
  @Override
  public String howToAllowReceiveBuffer(int bytes) {
    return "free some memory, or lower the bit rate";
  }

  @Override
  public Optional<String> howToAllowMulticast() {
    return Optional.of(
        "allow Mendcast, or Java, through Windows Defender Firewall for this network's profile,"
            + " which is Public for a new network");
  }

  /** Tells whether one of the groups may read. The first entry that names a group decides. */
  static boolean letsRead(List<AclEntry> entries, List<String> groups) {
    return groups.stream()
        .flatMap(
            group ->
                entries.stream()
                    .filter(entry -> entry.principal().getName().equals(group))
                    .filter(entry -> entry.permissions().contains(AclEntryPermission.READ_DATA))
                    .limit(1))
        .anyMatch(entry -> entry.type() == AclEntryType.ALLOW);
  }

  /** Asks {@link Win32}, and makes do without where that cannot be called. */
  static <T> T ask(Supplier<T> question, T otherwise) {
    try {
      return question.get();
    } catch (LinkageError noNativeCalls) {
      return otherwise;
    }
  }

  /** Calls {@link Win32}, and tells whether that could be done. */
  static boolean attempt(Runnable call) {
    return ask(
        () -> {
          call.run();
          return true;
        },
        false);
  }

  /**
   * HotSpot asks for ticks of 1 ms while a thread sleeps for a time that is no multiple of 10 ms.
   */
  private static void sleepForEver() {
    try {
      while (true) {
        Thread.sleep(3_600_001);
      }
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
  }
}
