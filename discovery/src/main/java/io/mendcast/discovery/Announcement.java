package io.mendcast.discovery;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.common.base.Utf8;
import com.google.common.net.InetAddresses;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * Where to listen for a stream, and where to ask for it by unicast. Anyone on the link can forge
 * one, so it decides nothing else.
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
    int senderPort) {
  /** The DNS-SD service type. */
  static final String TYPE = "_mendcast._udp.local.";

  private static final int MAX_PORT = 65_535;

  /** A DNS label has 63 bytes, and JmDNS adds a number to one that is taken. */
  private static final int MAX_INSTANCE_BYTES = 56;

  /** Makes one for a sender whose socket is not open yet. */
  public Announcement(
      StreamName name, InetSocketAddress group, @Nullable InetAddress source, boolean keyNeeded) {
    this(name, group, source, keyNeeded, 0);
  }

  public Announcement withSenderPort(int port) {
    return new Announcement(name, group, source, keyNeeded, port);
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
    int port = port(text.apply("port"));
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
            port(text.apply("unicast"))));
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
    text.values().removeIf(String::isEmpty);

    Map<String, byte[]> entries = new LinkedHashMap<>();
    text.forEach((key, value) -> entries.put(key, value.getBytes(UTF_8)));
    return entries;
  }

  /** Returns the name that DNS-SD browsers show, without what JmDNS cannot put in a label. */
  String instance() {
    String label = StreamName.plain(name.toString().replaceAll("[._\\\\[^\\x00-\\uFFFF]]", " "));
    while (Utf8.encodedLength(label) > MAX_INSTANCE_BYTES) {
      label = label.substring(0, label.length() - 1).strip();
    }
    return label.isEmpty() ? "Mendcast" : label;
  }

  /** Returns 0 for text that is no port. */
  private static int port(String text) {
    int port = text.matches("\\d{1,5}") ? Integer.parseInt(text) : 0;
    return port <= MAX_PORT ? port : 0;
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
