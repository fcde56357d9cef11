package io.mendcast.discovery;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.common.hash.Hashing;
import com.google.common.net.InetAddresses;
import java.net.InetSocketAddress;
import java.text.Normalizer;
import java.util.Locale;
import java.util.regex.Pattern;

/**
 * What a stream is called. Both parts are plain text on one line, whatever they were made from.
 *
 * @param sender the sender's {@code --name}
 * @param channel the name of its channel, or empty for the one stream of a process
 */
public record StreamName(String sender, String channel) {
  /** What fits an entry of a TXT record, after its key. */
  public static final int MAX_BYTES = 240;

  /** Line breaks, what a terminal would obey, and what turns the direction of later text. */
  private static final Pattern NOT_TEXT =
      Pattern.compile("[\\p{Cc}\\p{Cs}\\p{Z}\\x{202A}-\\x{202E}\\x{2066}-\\x{2069}]+");

  /** 239.192.0.0/14 is the range for use within an organisation (RFC 2365). */
  private static final int GROUP_BASE = 0xEFC00000;

  private static final int GROUP_MASK = 0x3FFFF;
  private static final int PORT = 5000;

  public StreamName {
    sender = plain(sender);
    channel = plain(channel);
  }

  /** Returns the text with a space for each run of characters that are not to be shown. */
  public static String plain(String text) {
    return NOT_TEXT.matcher(text).replaceAll(" ").strip();
  }

  /** Tells whether a user means this stream by the text, in any case of its letters. */
  public boolean is(String text) {
    return fold(toString()).equals(fold(text));
  }

  /** Tells whether the text is the whole name, or one of its two parts. */
  public boolean answersTo(String text) {
    return is(text) || fold(sender).equals(fold(text)) || fold(channel).equals(fold(text));
  }

  /** Returns the group for a sender that was given none. It is the same after a restart. */
  public InetSocketAddress defaultGroup() {
    int hash = Hashing.sha256().hashString(fold(toString()), UTF_8).asInt();
    return new InetSocketAddress(InetAddresses.fromInteger(GROUP_BASE | (hash & GROUP_MASK)), PORT);
  }

  @Override
  public String toString() {
    return channel.isEmpty() ? sender : sender + " / " + channel;
  }

  private static String fold(String text) {
    return Normalizer.normalize(plain(text), Normalizer.Form.NFC).toLowerCase(Locale.ROOT);
  }
}
