package io.mendcast.transport.dns;

import java.nio.ByteBuffer;

/**
 * A resource record of the Internet class.
 *
 * @param name with its final dot
 * @param unique whether it replaces others of its name and type (RFC 6762, section 10.2)
 * @param data its data, up to the name that ends a PTR or an SRV record
 * @param target that name, or empty
 */
public record DnsRecord(
    String name, int type, boolean unique, long ttlSeconds, ByteBuffer data, String target) {
  public static final int A = 1;
  public static final int PTR = 12;
  public static final int TXT = 16;
  public static final int AAAA = 28;
  public static final int SRV = 33;

  /** Only a question has this type. */
  public static final int ANY = 255;

  public static DnsRecord pointer(String name, long ttlSeconds, String target) {
    return new DnsRecord(name, PTR, false, ttlSeconds, ByteBuffer.allocate(0), target);
  }

  /** Returns a view that the caller may read through. */
  @Override
  public ByteBuffer data() {
    return data.asReadOnlyBuffer();
  }

  /** Returns it with another lifetime, and not marked as unique. */
  public DnsRecord shared(long ttl) {
    return new DnsRecord(name, type, false, ttl, data, target);
  }

  /** Tells whether both say the same, whatever their lifetimes. */
  public boolean says(DnsRecord other) {
    return name.equalsIgnoreCase(other.name)
        && type == other.type
        && data.equals(other.data)
        && target.equalsIgnoreCase(other.target);
  }
}
