package io.mendcast.cli.terminal;

import java.util.Objects;
import picocli.CommandLine.IVersionProvider;

/** The program's name and version, from the manifest of its jar. */
public final class Version implements IVersionProvider {
  public static String text() {
    String version = Version.class.getPackage().getImplementationVersion();
    return "mendcast " + Objects.requireNonNullElse(version, "(not packaged)");
  }

  @Override
  public String[] getVersion() {
    return new String[] {text()};
  }
}
