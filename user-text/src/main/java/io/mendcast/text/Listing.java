package io.mendcast.text;

import java.net.URI;
import java.net.URISyntaxException;
import java.util.Optional;

/**
 * What a TV's list of channels shows besides a channel's name. Empty text, and the number 0, stand
 * for what is not given.
 *
 * @param logo the URL of a picture
 * @param groupTitle the heading that it is listed under, such as "Sport"
 * @param guideId what the guide calls the channel
 * @param guide the URL of a programme guide in XMLTV
 */
public record Listing(int number, String logo, String groupTitle, String guideId, String guide) {
  public static final Listing NONE = new Listing(0, "", "", "", "");

  public static final int MAX_NUMBER = 99_999;

  /** Takes from the other what this one does not give. */
  public Listing orElse(Listing other) {
    return new Listing(
        number != 0 ? number : other.number,
        logo.isEmpty() ? other.logo : logo,
        groupTitle.isEmpty() ? other.groupTitle : groupTitle,
        guideId.isEmpty() ? other.guideId : guideId,
        guide.isEmpty() ? other.guide : guide);
  }

  /**
   * Spells a URL in ASCII, with no character that ends a value in a playlist. Returns nothing
   * unless it is one of HTTP, since a player would also open a file of its own.
   */
  public static Optional<String> webAddress(String text) {
    try {
      URI uri = new URI(text.strip().replace(" ", "%20").replace(",", "%2C"));
      boolean isWeb = uri.getRawAuthority() != null && uri.toString().matches("(?i)https?:.*");
      return isWeb ? Optional.of(uri.toASCIIString()) : Optional.empty();
    } catch (URISyntaxException e) {
      return Optional.empty();
    }
  }
}
