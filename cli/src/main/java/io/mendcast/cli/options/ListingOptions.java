package io.mendcast.cli.options;

import static java.util.Objects.requireNonNullElse;

import com.google.common.base.Utf8;
import io.mendcast.cli.values.Values;
import io.mendcast.discovery.Announcement;
import io.mendcast.discovery.StreamName;
import io.mendcast.text.Listing;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.ITypeConverter;
import picocli.CommandLine.Option;
import picocli.CommandLine.TypeConversionException;

/** What lists show of a channel. A sender announces it, and a receiver's own settings beat that. */
final class ListingOptions {
  @Reloadable
  @Option(
      names = "--number",
      paramLabel = "N",
      converter = NumberConverter.class,
      description = "The channel's number in the lists of TVs and Kodi.")
  private @Nullable Integer number;

  @Reloadable
  @Option(
      names = "--logo",
      paramLabel = "URL",
      converter = UrlConverter.class,
      description = "Its logo there.")
  private @Nullable String logo;

  @Reloadable
  @Option(
      names = "--group-title",
      paramLabel = "TEXT",
      converter = TextConverter.class,
      description = "The heading that it is listed under, such as Sport.")
  private @Nullable String groupTitle;

  @Reloadable
  @Option(
      names = "--guide",
      paramLabel = "URL",
      converter = UrlConverter.class,
      description = "A programme guide in XMLTV.")
  private @Nullable String guide;

  @Reloadable
  @Option(
      names = "--guide-id",
      paramLabel = "ID",
      converter = IdConverter.class,
      description = "The channel's id in that guide.")
  private @Nullable String guideId;

  Listing listing() {
    return new Listing(
        requireNonNullElse(number, 0),
        requireNonNullElse(logo, ""),
        requireNonNullElse(groupTitle, ""),
        requireNonNullElse(guideId, ""),
        requireNonNullElse(guide, ""));
  }

  private static String atMost(int bytes, String text) {
    if (Utf8.encodedLength(text) > bytes) {
      throw new TypeConversionException(
          "is too long to be announced; keep it to " + bytes + " bytes");
    }
    return text;
  }

  static final class NumberConverter implements ITypeConverter<Integer> {
    @Override
    public Integer convert(String text) {
      int number = Values.count(text);
      if (number < 1 || number > Listing.MAX_NUMBER) {
        throw Values.refuse(text, "must be from 1 to " + Listing.MAX_NUMBER);
      }
      return number;
    }
  }

  static final class UrlConverter implements ITypeConverter<String> {
    @Override
    public String convert(String text) {
      return atMost(
          StreamName.MAX_BYTES,
          Listing.webAddress(text)
              .orElseThrow(
                  () ->
                      Values.refuse(
                          text, "is no http:// or https:// URL; give one that the TVs can fetch")));
    }
  }

  static final class TextConverter implements ITypeConverter<String> {
    @Override
    public String convert(String text) {
      return atMost(Announcement.MAX_WORD_BYTES, StreamName.plain(text));
    }
  }

  static final class IdConverter implements ITypeConverter<String> {
    @Override
    public String convert(String text) {
      if (text.matches("(?s).*[\",=].*")) {
        throw Values.refuse(text, "has a quote, a comma or an =, which a playlist cannot hold");
      }
      return new TextConverter().convert(text);
    }
  }
}
