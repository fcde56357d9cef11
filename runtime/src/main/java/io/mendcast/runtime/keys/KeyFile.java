package io.mendcast.runtime.keys;

import static java.nio.charset.StandardCharsets.UTF_16;
import static java.nio.charset.StandardCharsets.UTF_8;

import io.mendcast.protocol.wire.Key;
import io.mendcast.text.Failure;
import io.mendcast.text.Spelling;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.SecureRandom;
import java.util.EnumMap;
import java.util.HexFormat;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * The content of a key file, as docs/reference/security.md describes it. No message quotes the
 * file, since any part of it may be a secret.
 */
public final class KeyFile {
  private static final String TITLE = "mendcast-keys";
  private static final String HEADER = TITLE + " 1";
  private static final int MAX_BYTES = 16_384;
  private static final Pattern ENTRY =
      Pattern.compile("(current|next|old) (\\p{XDigit}{" + 2 * Key.BYTES + "})");

  /** The current key seals. The others are only accepted. */
  private enum Role {
    CURRENT,
    NEXT,
    OLD
  }

  /** Where a rotation stands. */
  public enum Stage {
    ONE_KEY,
    NEXT_ADDED,
    OLD_KEPT
  }

  private final Map<Role, String> hex;

  private KeyFile(Map<Role, String> hex) {
    this.hex = new EnumMap<>(hex);
  }

  public static KeyFile generate() {
    return new KeyFile(Map.of(Role.CURRENT, draw()));
  }

  /** Reads a file, or throws a {@link Failure} that says what is wrong with it. */
  public static KeyFile read(Path file) {
    Failure.requireReadable(file);
    try (InputStream in = Files.newInputStream(file)) {
      return of(file.toString(), in.readNBytes(MAX_BYTES));
    } catch (IOException e) {
      throw Failure.usage("cannot read the key file " + file + ": " + Failure.describe(e));
    }
  }

  /** Reads a file's content, or throws a {@link Failure} that calls it by the name. */
  public static KeyFile of(String name, byte[] content) {
    return parse(name, decode(content).lines().toList());
  }

  /** Returns the keys, with the one that seals first. */
  public List<Key> keys() {
    return hex.values().stream().map(digits -> new Key(HexFormat.of().parseHex(digits))).toList();
  }

  public Stage stage() {
    if (hex.containsKey(Role.NEXT)) {
      return Stage.NEXT_ADDED;
    }
    return hex.containsKey(Role.OLD) ? Stage.OLD_KEPT : Stage.ONE_KEY;
  }

  /**
   * Returns the file of the next stage. Hosts that are one stage apart still understand each other.
   */
  public KeyFile rotated() {
    List<String> held = List.copyOf(hex.values());
    return new KeyFile(
        switch (stage()) {
          case ONE_KEY -> Map.of(Role.CURRENT, held.get(0), Role.NEXT, draw());
          case NEXT_ADDED -> Map.of(Role.CURRENT, held.get(1), Role.OLD, held.get(0));
          case OLD_KEPT -> Map.of(Role.CURRENT, held.get(0));
        });
  }

  public String text() {
    StringBuilder text = new StringBuilder(HEADER + "\n");
    text.append("# Whoever can read this file can watch the stream, and forge it.\n");
    hex.forEach((role, digits) -> text.append(Spelling.of(role) + " " + digits + "\n"));
    return text.toString();
  }

  private static KeyFile parse(String file, List<String> lines) {
    Map<Role, String> hex = new EnumMap<>(Role.class);
    boolean headed = false;
    for (int i = 0; i < lines.size(); i++) {
      String line = lines.get(i).replaceFirst("#.*", "").strip().replaceAll("\\h+", " ");
      if (line.isEmpty()) {
        continue;
      }
      if (headed) {
        add(hex, line, file + ":" + (i + 1));
      } else if (line.equals(HEADER)) {
        headed = true;
      } else if (line.startsWith(TITLE + " ")) {
        throw Failure.usage(file + " is a key file of another version; upgrade Mendcast");
      } else {
        break;
      }
    }
    if (!headed) {
      throw Failure.usage(file + " is not a key file; make one with: mendcast keygen FILE");
    }
    if (!hex.containsKey(Role.CURRENT)) {
      throw Failure.usage(file + " has no current key; copy the whole file again");
    }
    return new KeyFile(hex);
  }

  private static void add(Map<Role, String> hex, String line, String place) {
    Matcher entry = ENTRY.matcher(line);
    if (!entry.matches()) {
      throw Failure.usage(
          place + ": expected current, next or old, and 64 hex digits; copy the file again");
    }
    Role role = Role.valueOf(entry.group(1).toUpperCase(Locale.ROOT));
    if (hex.put(role, entry.group(2)) != null
        || (hex.containsKey(Role.NEXT) && hex.containsKey(Role.OLD))) {
      throw Failure.usage(place + ": a key too many; keep the current one, and one next or old");
    }
  }

  /** Windows editors put a byte order mark first, and PowerShell's {@code >} writes UTF-16. */
  private static String decode(byte[] bytes) {
    boolean wide = bytes.length > 0 && (bytes[0] == (byte) 0xff || bytes[0] == (byte) 0xfe);
    return new String(bytes, wide ? UTF_16 : UTF_8).replace("\uFEFF", "");
  }

  private static String draw() {
    byte[] secret = new byte[Key.BYTES];
    new SecureRandom().nextBytes(secret);
    return HexFormat.of().formatHex(secret);
  }
}
