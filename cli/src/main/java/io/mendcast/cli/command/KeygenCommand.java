package io.mendcast.cli.command;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.nio.file.LinkOption.NOFOLLOW_LINKS;
import static java.nio.file.StandardOpenOption.SYNC;
import static java.nio.file.StandardOpenOption.WRITE;

import io.mendcast.runtime.keys.KeyFile;
import io.mendcast.text.Failure;
import io.mendcast.text.LocalFiles;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.AclEntry;
import java.nio.file.attribute.AclEntryPermission;
import java.nio.file.attribute.AclEntryType;
import java.nio.file.attribute.AclFileAttributeView;
import java.nio.file.attribute.PosixFileAttributeView;
import java.nio.file.attribute.PosixFileAttributes;
import java.nio.file.attribute.UserPrincipal;
import java.util.EnumSet;
import java.util.concurrent.Callable;
import java.util.stream.Stream;
import picocli.CommandLine.Command;
import picocli.CommandLine.ExitCode;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

/** {@code mendcast keygen}. */
@Command(
    name = "keygen",
    description = "Write a key file for --key-file, or rotate its key.",
    footer = {"%nExamples:", "  mendcast keygen group.key", "  mendcast keygen --rotate group.key"})
@SuppressWarnings("NullAway.Init") // picocli fills these in.
public final class KeygenCommand implements Callable<Integer> {
  @Spec private CommandSpec spec;

  @Parameters(paramLabel = "FILE", description = "The key file. Only its owner may read it.")
  private Path file;

  @Option(
      names = "--rotate",
      description =
          "Take the next of three steps: add a new key, seal with it, drop the old one. Copy the"
              + " file to every host after each.")
  private boolean rotate;

  @Override
  public Integer call() throws IOException {
    String done = rotate ? rotate() : create();
    spec.commandLine().getErr().println(done);
    spec.commandLine().getErr().flush();
    return ExitCode.OK;
  }

  private String create() throws IOException {
    if (file.toString().equals("-")) {
      throw Failure.usage("a key is never printed; name a file");
    }
    Failure.requireWritable("keygen", file);
    if (Files.exists(file, NOFOLLOW_LINKS)) {
      throw Failure.usage(file + " exists; name another file, or add --rotate to change its key");
    }
    write(KeyFile.generate(), file.toAbsolutePath());
    return "wrote %s; copy it to every host by a safe way, and give each --key-file"
        .formatted(file);
  }

  private String rotate() throws IOException {
    KeyFile next = KeyFile.read(file).rotated();
    write(next, file.toRealPath());
    return switch (next.stage()) {
      case NEXT_ADDED ->
          "step 1 of 3: added a new key; copy %s to every host, then --rotate again"
              .formatted(file);
      case OLD_KEPT ->
          "step 2 of 3: the new key seals; copy %s to every host, then --rotate again"
              .formatted(file);
      case ONE_KEY -> "step 3 of 3: dropped the old key; copy %s to every host".formatted(file);
    };
  }

  /**
   * Writes a draft and renames it, so that no reader sees half a file. The draft is never readable
   * by others.
   */
  private void write(KeyFile keys, Path target) throws IOException {
    // On POSIX systems, a temporary file is its owner's alone from the start.
    Path draft = Files.createTempFile(target.resolveSibling("."), ".mendcast", ".key");
    try {
      // Opened first, since the permissions to keep may be read-only.
      try (OutputStream out = Files.newOutputStream(draft, WRITE, SYNC)) {
        restrict(draft, target);
        out.write(keys.text().getBytes(UTF_8));
      }
      if (rotate) {
        LocalFiles.replace(draft, target);
      } else {
        Files.move(draft, target);
      }
    } finally {
      Files.deleteIfExists(draft);
    }
  }

  /** A rotated file stays readable for whoever could read it, such as a service's account. */
  private void restrict(Path draft, Path target) throws IOException {
    PosixFileAttributeView posix = Files.getFileAttributeView(draft, PosixFileAttributeView.class);
    AclFileAttributeView acl = Files.getFileAttributeView(draft, AclFileAttributeView.class);
    if (posix != null && rotate) {
      PosixFileAttributes before = Files.readAttributes(target, PosixFileAttributes.class);
      posix.setOwner(before.owner());
      posix.setGroup(before.group());
      posix.setPermissions(before.permissions());
    } else if (posix == null && acl != null) {
      acl.setAcl(
          rotate
              ? Files.getFileAttributeView(target, AclFileAttributeView.class).getAcl()
              : Stream.of(acl.getOwner(), user(draft))
                  .distinct()
                  .map(KeygenCommand::allowAll)
                  .toList());
    }
  }

  /**
   * What is made at an administrator's prompt belongs to Administrators, and the same user could
   * not read it at a plain one.
   */
  private static UserPrincipal user(Path draft) throws IOException {
    try {
      return draft
          .getFileSystem()
          .getUserPrincipalLookupService()
          .lookupPrincipalByName(System.getProperty("user.name"));
    } catch (IOException unknown) {
      return Files.getOwner(draft);
    }
  }

  private static AclEntry allowAll(UserPrincipal user) {
    return AclEntry.newBuilder()
        .setType(AclEntryType.ALLOW)
        .setPrincipal(user)
        .setPermissions(EnumSet.allOf(AclEntryPermission.class))
        .build();
  }
}
