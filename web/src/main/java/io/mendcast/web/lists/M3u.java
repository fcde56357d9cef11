package io.mendcast.web.lists;

import static java.util.stream.Collectors.joining;

import io.mendcast.text.Listing;
import java.util.Comparator;
import java.util.List;

/**
 * Writes a playlist with the attributes that IPTV clients read. The format has no escapes, so what
 * players would misread gives way to a character that looks the same.
 */
public final class M3u {
  /** Channels with a number come first, by it. */
  public static final Comparator<Listing> ORDER =
      Comparator.comparingInt(each -> each.number() == 0 ? Integer.MAX_VALUE : each.number());

  /** A channel. Its URL is whole, since a list that was saved as a file has no base. */
  public record Entry(String title, String url, Listing listing) {}

  private M3u() {}

  /** Lists the channels in the order given. */
  public static String of(List<Entry> entries) {
    String guides =
        entries.stream()
            .map(each -> each.listing.guide())
            .filter(each -> !each.isEmpty())
            .distinct()
            .collect(joining(","));
    // Clients differ in which of the two they read.
    StringBuilder text =
        new StringBuilder("#EXTM3U" + attribute("x-tvg-url", guides))
            .append(attribute("url-tvg", guides) + "\n");
    for (Entry entry : entries) {
      Listing listing = entry.listing;
      text.append("#EXTINF:-1")
          .append(attribute("tvg-id", value(listing.guideId())))
          .append(attribute("tvg-chno", listing.number() == 0 ? "" : "" + listing.number()))
          .append(attribute("tvg-logo", listing.logo()))
          .append(attribute("group-title", value(listing.groupTitle())))
          .append("," + title(entry.title) + "\n" + entry.url + "\n");
    }
    return text.toString();
  }

  private static String attribute(String name, String value) {
    return value.isEmpty() ? "" : " " + name + "=\"" + value + "\"";
  }

  /** VLC takes what stands before " - " for an artist. */
  private static String title(String title) {
    return oneField(title).replaceAll("(?<= )-(?= )", "\u2013").strip();
  }

  /** Kodi looks for an attribute's name and its sign anywhere in the line, also between quotes. */
  private static String value(String text) {
    return oneField(text).replace('"', '\u201D').replace('=', '\uFF1D').strip();
  }

  /** VLC starts the name at the first comma, and Kodi at the last. */
  private static String oneField(String text) {
    return text.replaceAll("[\\p{Cc}\\p{Zl}\\p{Zp}]", " ").replace(',', '\u201A');
  }
}
