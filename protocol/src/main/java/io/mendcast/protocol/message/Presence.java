package io.mendcast.protocol.message;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.List;

/**
 * Tells the sender who is watching. Reports come only every few seconds while nothing is lost, so
 * the receivers of a small audience are invited to check in between them. It belongs to no session.
 */
public sealed interface Presence extends Message {
  /** The longest name in UTF-8, which is also that of a host's name without its domain. */
  int MAX_NAME_BYTES = 63;

  @Override
  default int session() {
    return 0;
  }

  /**
   * Returns as much of a text as fits a name, without the characters that could break a line of the
   * log, drive a terminal, or reverse the text around it.
   */
  static String asName(String text) {
    StringBuilder name = new StringBuilder();
    int bytes = 0;
    for (int each : text.strip().codePoints().filter(Presence::isPrintable).toArray()) {
      bytes += Character.toString(each).getBytes(UTF_8).length;
      if (bytes > MAX_NAME_BYTES) {
        break;
      }
      name.appendCodePoint(each);
    }
    return name.toString().strip();
  }

  private static boolean isPrintable(int codePoint) {
    return switch (Character.getType(codePoint)) {
      case Character.CONTROL,
          Character.SURROGATE,
          Character.LINE_SEPARATOR,
          Character.PARAGRAPH_SEPARATOR ->
          false;
      // The two joiners are part of Persian words and of emoji.
      case Character.FORMAT -> codePoint == 0x200c || codePoint == 0x200d;
      default -> true;
    };
  }

  /**
   * Asks a receiver for a check-in, or a proxy for a relay, at once and then regularly.
   *
   * @param speaker the id of the one who is asked, or {@link #ALL}
   * @param seconds the longest time between two check-ins, or 0 for no further ones
   */
  record Invite(long speaker, int seconds) implements Presence {
    /** On the group, this asks every receiver that has reported. */
    public static final long ALL = 0;
  }

  /**
   * Says that a receiver hears the stream.
   *
   * @param seconds those of the invite that it follows
   * @param name empty if it has none
   */
  record CheckIn(long speaker, int seconds, Reception reception, String name) implements Presence {}

  /**
   * Tells of some of the receivers behind a proxy.
   *
   * @param seconds those of the invite that the proxy follows, or 0 if it has had none
   */
  record Relay(long speaker, int seconds, List<Viewer> viewers) implements Presence {
    /** So many with the longest names fit an MTU of 1,280. */
    public static final int MAX_VIEWERS = 14;
  }

  /** One receiver in a relay, as its own proxy knows it. */
  record Viewer(long id, State state, int silentMillis, Reception reception, String name) {}

  /** Whether a receiver is there. The order is that of the values on the wire. */
  enum State {
    HEARD,
    /** It has fallen silent without a goodbye. */
    GONE,
    /** It has said goodbye. */
    LEFT
  }
}
