package io.mendcast.web;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonGenerator;
import io.mendcast.codec.ts.Program;
import io.mendcast.text.Spelling;
import io.mendcast.transport.http.Reply.Document;
import java.io.IOException;
import java.io.StringWriter;
import java.io.UncheckedIOException;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A site's channels, listed for players and for the page. */
final class ChannelLists {
  /** An ObjectMapper would take long to load, just when the first viewer waits for a picture. */
  private static final JsonFactory JSON = new JsonFactory();

  private ChannelLists() {}

  /** Its URLs are whole, since a list that was saved as a file has no base. */
  static Document m3u(List<WebChannel> channels, String root) {
    StringBuilder text = new StringBuilder("#EXTM3U\n");
    for (WebChannel channel : channels) {
      text.append("#EXTINF:-1," + m3uTitle(channel.label().title()) + "\n")
          .append(root + channel.folder() + "/" + WebChannel.STREAM + "\n");
    }
    return new Document(200, "audio/x-mpegurl; charset=utf-8", text.toString());
  }

  /**
   * The format has no escapes, so what players would misread gives way to a character that looks
   * the same. VLC takes what stands before a comma or " - " for an artist. Kodi's IPTV client
   * starts the name at the last comma.
   */
  private static String m3uTitle(String title) {
    return title
        .replaceAll("[\\p{Cc}\\p{Zl}\\p{Zp}]", " ")
        .replace(',', '\u201A')
        .replaceAll("(?<= )-(?= )", "\u2013")
        .strip();
  }

  static Document json(List<WebChannel> channels, long nowNanos) {
    StringWriter text = new StringWriter();
    try (JsonGenerator json = JSON.createGenerator(text)) {
      json.writeStartObject();
      json.writeArrayFieldStart("channels");
      for (WebChannel channel : channels) {
        json.writeStartObject();
        json.writeStringField("name", channel.label().title());
        json.writeStringField("path", channel.path());
        json.writeStringField("reception", Spelling.of(channel.reception().grade(nowNanos)));
        SenderState sender = channel.sender();
        json.writeStringField("sender", Spelling.of(sender.presence()));
        json.writeBooleanField("encoded", sender.encoded());
        WebChannel.Description description = channel.description();
        if (description != null) {
          json.writeStringField("comparison", description.comparison());
          json.writeStringField("score", description.score());
        }
        json.writeBooleanField("unreadable", channel.recent().isUnreadable());
        write(json, "video", channel.recent().tracks().video());
        write(json, "audio", channel.recent().tracks().audio());
        json.writeEndObject();
      }
      json.writeEndArray();
      json.writeEndObject();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    return new Document(200, "application/json", text + "\n");
  }

  private static void write(JsonGenerator json, String field, Program.@Nullable Stream track)
      throws IOException {
    if (track == null) {
      json.writeNullField(field);
      return;
    }
    json.writeObjectFieldStart(field);
    json.writeNumberField("pid", track.pid());
    json.writeStringField("codec", track.codec());
    json.writeEndObject();
  }
}
