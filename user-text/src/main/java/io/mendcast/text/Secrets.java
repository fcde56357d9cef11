package io.mendcast.text;

import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Keeps what may be a secret out of text that is shown or logged. */
public final class Secrets {
  /** The schemes whose URLs may hold secrets. */
  private static final String SCHEME = "(?i:rtsps?|https?|rtmps?|srt|rist)://";

  /** The options whose values are known to be no secret. Any other may be a token. */
  private static final String HARMLESS =
      "mode|latency|rcvlatency|peerlatency|pkt_size|pbkeylen|transtype|timeout|connect_timeout"
          + "|buffer|aes-type|channel|subtype|stream|profile|unicast|proto|user|username";

  /** A raw password may hold spaces and quotes, so it lasts to the last @ of its line. */
  private static final Pattern PASSWORD =
      Pattern.compile("((?i:rtsps?|https?|rtmps?)://[^:/\\s]*):.*@");

  private static final Pattern URL = Pattern.compile(SCHEME + "(?:[^\\s\"\\\\]|\\\\.)+");

  private Secrets() {}

  /**
   * Hides the secrets of the URLs in a text, and a key that was pasted where it does not belong.
   */
  public static String hide(String text) {
    return URL.matcher(PASSWORD.matcher(text).replaceAll("$1:***@"))
        .replaceAll(url -> Matcher.quoteReplacement(hideUrl(url.group())))
        .replaceAll("((?<!udp|rtp|srt|rist)://[^:/\\s]*):\\S*@", "$1:***@")
        .replaceAll("(?i)([?&](?:pass\\w*|pwd|token|key)=)[^&\\s\"]+", "$1***")
        .replaceAll("\\p{XDigit}{64,}", "***");
  }

  /** Hides the secrets of one URL, which may have spaces and any other character in them. */
  public static String hideUrl(String url) {
    return url.replaceFirst("(?s)^((?!(?i:srt|rist):)\\w+://[^:/]*):.*@", "$1:***@")
        // A token in place of a user.
        .replaceFirst("^(\\w+://)[^:/@]{16,}@", "$1***@")
        .replaceAll("(?is)([?&](?!(?:" + HARMLESS + ")=)[^=&?]+=)[^&]+", "$1***")
        // Some cameras take their login in the path.
        .replaceAll("(?i)([/;_](?:pass\\w*|pwd|token)=)[^&/]+", "$1***")
        // The stream key of RTMP follows the application.
        .replaceFirst("(?is)^(rtmps?://[^/]*/[^/?]*/).+", "$1***")
        // IPTV servers have /USER/PASSWORD/CHANNEL, and others a long token for a folder.
        .replaceFirst(
            "(?i)^(https?://[^/]*/(?:live/|movie/|series/)?[^/?]+/)[^/?]+(/\\d{2,}(\\.\\w+)?)$",
            "$1***$2")
        .replaceAll("(?<=[^/]/)(?=[^/?]*\\d)[\\w=~%-]{20,}(?=[/?]|$)", "***")
        .replaceAll("\\p{Cntrl}", "?");
  }
}
