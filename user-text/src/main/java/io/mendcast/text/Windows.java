package io.mendcast.text;

import java.nio.file.Path;
import java.util.List;

/** Windows 10 and later. */
record Windows(Variables variables) implements Platform {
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
}
