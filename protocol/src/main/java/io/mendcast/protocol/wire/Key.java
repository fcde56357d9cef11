package io.mendcast.protocol.wire;

import static com.google.common.base.Preconditions.checkArgument;
import static java.nio.charset.StandardCharsets.US_ASCII;

import com.google.common.hash.HashFunction;
import com.google.common.hash.Hashing;
import java.nio.ByteBuffer;
import java.security.MessageDigest;
import java.util.Arrays;
import javax.crypto.SecretKey;
import javax.crypto.spec.SecretKeySpec;

/** A group's secret. Nothing gives its bytes back, so it cannot end up in a log. */
public final class Key {
  /** The length of a key. */
  public static final int BYTES = 32;

  private static final byte[] LABEL = "mendcast seal 1".getBytes(US_ASCII);

  private final byte[] secret;
  private final HashFunction hmac;

  /** Copies {@link #BYTES} random bytes. */
  public Key(byte[] secret) {
    checkArgument(secret.length == BYTES, "a key has %s bytes", BYTES);
    this.secret = secret.clone();
    hmac = Hashing.hmacSha256(secret);
  }

  /** Returns one speaker's AES key: HKDF-Expand (RFC 5869, section 2.3), for one block. */
  SecretKey derive(int session, long speaker) {
    ByteBuffer info = ByteBuffer.allocate(LABEL.length + Integer.BYTES + Long.BYTES + 1);
    info.put(LABEL).putInt(session).putLong(speaker).put((byte) 1);
    return new SecretKeySpec(hmac.hashBytes(info.array()).asBytes(), "AES");
  }

  @Override
  public boolean equals(Object other) {
    return other instanceof Key key && MessageDigest.isEqual(secret, key.secret);
  }

  @Override
  public int hashCode() {
    return Arrays.hashCode(derive(0, 0).getEncoded());
  }

  @Override
  public String toString() {
    return "(a key)";
  }
}
