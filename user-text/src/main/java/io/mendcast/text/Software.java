package io.mendcast.text;

/** What a user may have to install, with the names of its packages. */
public enum Software {
  FFMPEG("ffmpeg", "ffmpeg"),
  X264("libx264-dev", "x264"),
  X265("libx265-dev", "x265");

  /**
   * A library's own package is named after its build, and the -dev package brings the right one.
   */
  final String debianName;

  final String homebrewName;

  Software(String debianName, String homebrewName) {
    this.debianName = debianName;
    this.homebrewName = homebrewName;
  }
}
