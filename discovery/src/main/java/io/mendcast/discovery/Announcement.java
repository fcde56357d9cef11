package io.mendcast.discovery;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.common.base.Utf8;
import com.google.common.net.InetAddresses;
import com.google.common.primitives.Bytes;
import io.mendcast.text.Listing;
import io.mendcast.transport.dns.DnsRecord;
import io.mendcast.transport.socket.Addresses;
import java.io.ByteArrayOutputStream;
import java.net.Inet4Address;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.ByteBuffer;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * Where to listen for a stream, and where to ask for it by unicast. Anyone on the link can forge
 * one, so it decides nothing else but how the stream is listed.
 *
 * @param source the sender's address, for source-specific multicast
 * @param keyNeeded a hint for the user; it never makes a receiver do without its key
 * @param senderPort the port of the sender's socket, or 0 if it is not known
 */
public record Announcement(
    StreamName name,
    InetSocketAddress group,
    @Nullable InetAddress source,
    boolean keyNeeded,
    int senderPort,
    Listing listing) {
  /** The most for a listing's group or id, so that the records keep to one Ethernet frame. */
  public static final int MAX_WORD_BYTES = 100;

  /** The DNS-SD service type. */
  static final String TYPE = "_mendcast._udp.local.";

  /** Browsers list a sender that has crashed for so long, and not for the usual 75 minutes. */
  static final int TTL_SECONDS = 120;

  private static final int MAX_PORT = 65_535;

  private static final int MAX_LABEL_BYTES = 63;
  private static final int MAX_ENTRY_BYTES = 255;

  /** Leaves room in the label for a number. */
  private static final int MAX_INSTANCE_BYTES = 56;

  /** Of those, so that channels differ however long their sender's name is. */
  private static final int MAX_CHANNEL_BYTES = 40;

  /** Makes one for a sender whose socket is not open yet. */
  public Announcement(
      StreamName name, InetSocketAddress group, @Nullable InetAddress source, boolean keyNeeded) {
    this(name, group, source, keyNeeded, 0, Listing.NONE);
  }

  public Announcement withSenderPort(int port) {
    return new Announcement(name, group, source, keyNeeded, port, listing);
  }

  public Announcement withListing(Listing listing) {
    return new Announcement(name, group, source, keyNeeded, senderPort, listing);
  }

  /** Returns what stays the same when its sender restarts, or lists the stream otherwise. */
  public Announcement identity() {
    return new Announcement(name, group, source, keyNeeded);
  }

  /** Returns the announcement that a record holds, if it is a stream's TXT record. */
  static Optional<Announcement> in(DnsRecord record) {
    if (record.type() != DnsRecord.TXT
        || !record.name().toLowerCase(Locale.ROOT).endsWith("." + TYPE)) {
      return Optional.empty();
    }
    Map<String, byte[]> entries = new HashMap<>();
    ByteBuffer data = record.data();
    while (data.hasRemaining()) {
      byte[] entry = new byte[Math.min(Byte.toUnsignedInt(data.get()), data.remaining())];
      data.get(entry);
      String[] parts = new String(entry, UTF_8).split("=", 2);
      if (parts.length == 2) {
        entries.putIfAbsent(parts[0].toLowerCase(Locale.ROOT), parts[1].getBytes(UTF_8));
      }
    }
    return read(entries::get);
  }

  /** Tells whether a name from the network is one label before the type, and so can be sent on. */
  static boolean isInstance(String name) {
    int dot = name.indexOf('.');
    return dot > 0
        && name.substring(dot + 1).equalsIgnoreCase(TYPE)
        && name.substring(0, dot).getBytes(UTF_8).length <= MAX_LABEL_BYTES;
  }

  /**
   * Reads the entries of a TXT record, and returns nothing if they make no sense. Addresses must be
   * literals, so that no name is looked up.
   */
  static Optional<Announcement> read(Function<String, byte @Nullable []> entries) {
    Function<String, String> text =
        key -> Optional.ofNullable(entries.apply(key)).map(b -> new String(b, UTF_8)).orElse("");
    StreamName name = new StreamName(text.apply("name"), text.apply("channel"));
    InetAddress group = literal(text.apply("group"));
    int port = count(text.apply("port"), MAX_PORT);
    if (name.sender().isEmpty() || group == null || !group.isMulticastAddress() || port == 0) {
      return Optional.empty();
    }
    InetAddress source = literal(text.apply("source"));
    if (source == null ? !text.apply("source").isEmpty() : !canSendTo(source, group)) {
      return Optional.empty();
    }
    boolean keyNeeded = text.apply("key").equals("yes");
    return Optional.of(
        new Announcement(
            name,
            new InetSocketAddress(group, port),
            source,
            keyNeeded,
            count(text.apply("unicast"), MAX_PORT),
            listing(text)));
  }

  /** What makes no sense is left out, and the stream is listed without it. */
  private static Listing listing(Function<String, String> text) {
    return new Listing(
        count(text.apply("number"), Listing.MAX_NUMBER),
        Listing.webAddress(text.apply("logo")).orElse(""),
        StreamName.plain(text.apply("group-title")),
        StreamName.plain(text.apply("guide-id")),
        Listing.webAddress(text.apply("guide")).orElse(""));
  }

  /** Returns the entries of its TXT record. */
  Map<String, byte[]> entries() {
    Map<String, String> text = new LinkedHashMap<>();
    text.put("txtvers", "1");
    text.put("name", name.sender());
    text.put("channel", name.channel());
    text.put("group", spelling(group.getAddress()));
    text.put("port", String.valueOf(group.getPort()));
    text.put("source", source == null ? "" : spelling(source));
    text.put("key", keyNeeded ? "yes" : "no");
    text.put("unicast", senderPort == 0 ? "" : String.valueOf(senderPort));
    text.put("number", listing.number() == 0 ? "" : String.valueOf(listing.number()));
    text.put("logo", listing.logo());
    text.put("group-title", listing.groupTitle());
    text.put("guide-id", listing.guideId());
    text.put("guide", listing.guide());
    text.values().removeIf(String::isEmpty);

    Map<String, byte[]> entries = new LinkedHashMap<>();
    text.forEach((key, value) -> entries.put(key, value.getBytes(UTF_8)));
    return entries;
  }

  /**
   * Returns its PTR, SRV, TXT and address records, in that order. The host's name is made of an
   * address and a port that only this sender has, so it needs no probing (RFC 6762, section 8.1).
   *
   * @param number 1, or more for an instance whose name another sender has
   */
  List<DnsRecord> records(int number, InetAddress host) {
    String suffix = number == 1 ? "" : " (" + number % 10_000 + ")";
    String instance = instance() + suffix + "." + TYPE;
    String hostName =
        "mendcast-" + spelling(host).replaceAll("\\W", "-") + "-" + senderPort + ".local.";
    ByteArrayOutputStream text = new ByteArrayOutputStream();
    entries()
        .forEach(
            (key, value) -> {
              byte[] entry = Bytes.concat((key + "=").getBytes(UTF_8), value);
              int length = Math.min(entry.length, MAX_ENTRY_BYTES);
              text.write(length);
              text.write(entry, 0, length);
            });
    ByteBuffer port = ByteBuffer.allocate(6).putShort(4, (short) group.getPort());
    int addressType = host instanceof Inet4Address ? DnsRecord.A : DnsRecord.AAAA;
    return List.of(
        DnsRecord.pointer(TYPE, TTL_SECONDS, instance),
        new DnsRecord(instance, DnsRecord.SRV, true, TTL_SECONDS, port, hostName),
        new DnsRecord(
            instance, DnsRecord.TXT, true, TTL_SECONDS, ByteBuffer.wrap(text.toByteArray()), ""),
        new DnsRecord(
            hostName, addressType, true, TTL_SECONDS, ByteBuffer.wrap(host.getAddress()), ""));
  }

  /** Returns the warning that is due if viewers cannot tell another sender's stream from this. */
  Optional<String> clashWith(Announcement other, InetAddress host) {
    if (name.is(other.name.toString())) {
      return Optional.of(
          "a sender on %s also sends under the name \"%s\", so viewers may get either; unless one is a standby, give each its own --name"
              .formatted(spelling(host), name));
    }
    boolean apart = source != null && other.source != null && !source.equals(other.source);
    return apart || !group.equals(other.group)
        ? Optional.empty()
        : Optional.of(
            "a sender on %s also sends to %s, as \"%s\", so viewers may get either; give each its own --group"
                .formatted(spelling(host), Addresses.format(group), other.name));
  }

  /** Returns the name that DNS-SD browsers show, without what some cannot read in a label. */
  String instance() {
    String channel =
        name.channel().isEmpty() ? "" : " / " + label(name.channel(), MAX_CHANNEL_BYTES);
    String sender = label(name.sender(), MAX_INSTANCE_BYTES - Utf8.encodedLength(channel));
    return (sender.isEmpty() ? "Mendcast" : sender) + channel;
  }

  private static String label(String text, int maxBytes) {
    String label = StreamName.plain(text.replaceAll("[._\\\\[^\\x00-\\uFFFF]]", " "));
    while (Utf8.encodedLength(label) > maxBytes) {
      label = label.substring(0, label.length() - 1).strip();
    }
    return label;
  }

  /** Returns 0 for text that is no whole number up to the most. */
  private static int count(String text, int most) {
    int count = text.matches("\\d{1,5}") ? Integer.parseInt(text) : 0;
    return count <= most ? count : 0;
  }

  private static boolean canSendTo(InetAddress source, InetAddress group) {
    return source.getClass() == group.getClass()
        && !source.isMulticastAddress()
        && !source.isAnyLocalAddress();
  }

  /** A zone means nothing on another host. */
  private static String spelling(InetAddress address) {
    return InetAddresses.toAddrString(address).replaceFirst("%.*", "");
  }

  private static @Nullable InetAddress literal(String text) {
    return text.matches("[\\p{XDigit}:.]+") && InetAddresses.isInetAddress(text)
        ? InetAddresses.forString(text)
        : null;
  }
}
