package io.mendcast.input.remote;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.ArrayList;
import java.util.Base64;
import java.util.HashMap;
import java.util.HexFormat;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.UUID;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * A password, which an HTTP or RTSP server gets only in a form that it has asked for: as a digest
 * (RFC 7616) if it takes one, and else in clear (RFC 7617). Java's own client knows no RTSP, and
 * newer ones refuse MD5, which is all that most cameras have.
 */
final class Login {
  /** The name of a scheme, or one of its parameters. */
  private static final Pattern WORD =
      Pattern.compile("([\\w-]++)(?:\\s*+=\\s*+(?:\"((?:[^\"\\\\]|\\\\.)*+)\"|([^\\s,]*+)))?");

  private static final Pattern ALGORITHM = Pattern.compile("(?i)(MD5|SHA-256|SHA-512-256)(-sess)?");
  private static final String SCHEME = "";

  private final List<String> userAndPassword;
  private Map<String, String> challenge = Map.of();
  private int uses;

  Login(SourceUrl url) {
    userAndPassword = url.userAndPassword();
  }

  /** Takes the WWW-Authenticate headers of a 401, and tells whether it can answer one of them. */
  synchronized boolean learn(List<String> headers) {
    List<Map<String, String>> offers = new ArrayList<>();
    Matcher word = WORD.matcher(String.join(", ", headers));
    while (word.find()) {
      String name = word.group(1).toLowerCase(Locale.ROOT);
      String value = word.group(2) != null ? word.group(2) : word.group(3);
      if (value == null) {
        offers.add(new HashMap<>(Map.of(SCHEME, name)));
      } else if (!offers.isEmpty()) {
        offers.get(offers.size() - 1).put(name, value.replaceAll("\\\\(.)", "$1"));
      }
    }
    challenge =
        offers.stream()
            .filter(Login::isKnownDigest)
            .findFirst()
            .or(() -> offers.stream().filter(at -> "basic".equals(at.get(SCHEME))).findFirst())
            .filter(unused -> !userAndPassword.isEmpty())
            .orElse(Map.of());
    uses = 0;
    return !challenge.isEmpty();
  }

  /** Tells whether the last 401 was only for a nonce that had grown old. */
  synchronized boolean wasStale() {
    return asked("stale").equalsIgnoreCase("true");
  }

  /** Returns the Authorization header of a request, or nothing if none has been asked for. */
  synchronized Optional<String> authorization(String method, String uri) {
    if (challenge.isEmpty()) {
      return Optional.empty();
    }
    byte[] pair = String.join(":", userAndPassword).getBytes(ISO_8859_1);
    return Optional.of(
        isKnownDigest(challenge)
            ? digest(method, uri)
            : "Basic " + Base64.getEncoder().encodeToString(pair));
  }

  private String digest(String method, String uri) {
    String user = userAndPassword.get(0);
    String nonce = asked("nonce");
    String ownNonce = UUID.randomUUID().toString().replace("-", "");
    String count = "%08x".formatted(++uses);
    String secret = hash(user, asked("realm"), userAndPassword.get(1));
    if (asked("algorithm").matches("(?i).*-sess")) {
      secret = hash(secret, nonce, ownNonce);
    }
    boolean counted = challenge.containsKey("qop");
    String salt = counted ? String.join(":", nonce, count, ownNonce, "auth") : nonce;
    return "Digest username=%s, realm=%s, nonce=%s, uri=%s, response=%s"
            .formatted(
                quote(user),
                quote(asked("realm")),
                quote(nonce),
                quote(uri),
                quote(hash(secret, salt, hash(method, uri))))
        + (challenge.containsKey("algorithm") ? ", algorithm=" + asked("algorithm") : "")
        + (challenge.containsKey("opaque") ? ", opaque=" + quote(asked("opaque")) : "")
        + (counted ? ", qop=auth, nc=" + count + ", cnonce=" + quote(ownNonce) : "");
  }

  private String asked(String parameter) {
    return challenge.getOrDefault(parameter, "");
  }

  private String hash(String... parts) {
    String name = challenge.getOrDefault("algorithm", "MD5").replaceFirst("(?i)-sess", "");
    try {
      MessageDigest digest = MessageDigest.getInstance(name.replace("512-", "512/"));
      return HexFormat.of().formatHex(digest.digest(String.join(":", parts).getBytes(ISO_8859_1)));
    } catch (NoSuchAlgorithmException e) {
      throw new IllegalStateException(e);
    }
  }

  private static boolean isKnownDigest(Map<String, String> offer) {
    return "digest".equals(offer.get(SCHEME))
        && ALGORITHM.matcher(offer.getOrDefault("algorithm", "MD5")).matches()
        && List.of(offer.getOrDefault("qop", "auth").split("[\\s,]+", -1)).contains("auth");
  }

  private static String quote(String text) {
    return '"' + text.replaceAll("[\"\\\\]", "\\\\$0").replaceAll("\\p{Cntrl}", "") + '"';
  }
}
