package io.mendcast.dist.compatibility;

import java.nio.file.Path;
import java.util.Locale;

/** What a release promises. The same code observes the release, once, and every later build. */
enum Topic {
  FLAGS(FlagFacts::observe),
  SETTINGS(SettingFacts::observe),
  RESULTS(ResultFacts::observe),
  PSNR_RESULTS(ResultFacts::observeWithFfmpeg),
  SERVICES(ServiceFacts::observe),
  EXIT_CODES(ExitCodeFacts::observe),
  KEY_FILE(KeyFileFacts::observe),
  PREPARED_RECORDING(PreparedFacts::observe),
  JAVA_API(ApiFacts::observe);

  private interface Observer {
    void observe(Program program, Facts facts) throws Exception;
  }

  private final Observer observer;

  Topic(Observer observer) {
    this.observer = observer;
  }

  /** Tells whether its facts are about the files that a release's users stored. */
  boolean isAboutStoredFiles() {
    return this == SETTINGS || this == KEY_FILE || this == PREPARED_RECORDING;
  }

  /** Runs a jar on a release's stored files, in an empty folder. */
  Facts observe(Path jar, Release release, Path folder) throws Exception {
    Facts facts = new Facts();
    try (Program program = new Program(jar, release, folder)) {
      observer.observe(program, facts);
    }
    return facts;
  }

  @Override
  public String toString() {
    return name().toLowerCase(Locale.ROOT).replace('_', '-');
  }
}
