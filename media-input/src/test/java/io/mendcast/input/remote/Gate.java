package io.mendcast.input.remote;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.Base64;
import java.util.HexFormat;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** A server's check of the password of the user admin. It keeps all that it was shown. */
record Gate(String challenge, String password, List<String> shown) {
  static Gate basic(String password) {
    return new Gate("Basic realm=c", password, new CopyOnWriteArrayList<>());
  }

  /** Asks for a digest, with further parameters such as {@code , qop="auth"}. */
  static Gate digest(String password, String more) {
    String challenge = "Digest realm=\"a, b\", nonce=\"n\"" + more;
    return new Gate(challenge, password, new CopyOnWriteArrayList<>());
  }

  boolean admits(String method, String uri, @Nullable String header) {
    if (header == null) {
      return false;
    }
    shown.add(header);
    if (challenge.startsWith("Basic")) {
      byte[] pair = ("admin:" + password).getBytes(UTF_8);
      return header.equals("Basic " + Base64.getEncoder().encodeToString(pair));
    }
    String ownNonce = field(header, "cnonce");
    String secret = hash("admin:a, b:" + password);
    secret = challenge.contains("-sess") ? hash(secret + ":n:" + ownNonce) : secret;
    String salt = challenge.contains("qop") ? field(header, "nc") + ":" + ownNonce + ":auth:" : "";
    return field(header, "uri").equals(uri)
        && field(header, "response").equals(hash(secret + ":n:" + salt + hash(method + ":" + uri)));
  }

  private String hash(String text) {
    try {
      MessageDigest digest =
          MessageDigest.getInstance(challenge.contains("SHA-256") ? "SHA-256" : "MD5");
      return HexFormat.of().formatHex(digest.digest(text.getBytes(UTF_8)));
    } catch (NoSuchAlgorithmException e) {
      throw new IllegalStateException(e);
    }
  }

  private static String field(String header, String name) {
    Matcher value = Pattern.compile("\\b" + name + "=\"?([^\",]*)").matcher(header);
    return value.find() ? value.group(1) : "";
  }
}
