package io.mendcast.web;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonGenerator;
import io.mendcast.codec.ts.Program;
import io.mendcast.text.Listing;
import io.mendcast.text.Spelling;
import io.mendcast.transport.http.Reply.Document;
import io.mendcast.web.lists.M3u;
import java.io.IOException;
import java.io.StringWriter;
import java.io.UncheckedIOException;
import java.util.Comparator;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A site's channels, listed for players and for the page. */
final class ChannelLists {
  /** An ObjectMapper would take long to load, just when the first viewer waits for a picture. */
  private static final JsonFactory JSON = new JsonFactory();

  private ChannelLists() {}

  static Document m3u(List<WebChannel> channels, String root) {
    List<M3u.Entry> entries =
        channels.stream()
            .sorted(Comparator.comparing(WebChannel::listing, M3u.ORDER))
            .map(
                each ->
                    new M3u.Entry(
                        each.label().title(),
                        root + each.folder() + "/" + WebChannel.STREAM,
                        each.listing()))
            .toList();
    return new Document(200, "audio/x-mpegurl; charset=utf-8", M3u.of(entries));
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
        json.writeArrayFieldStart("other_paths");
        for (String folder : channel.otherFolders()) {
          json.writeString("/" + folder + "/");
        }
        json.writeEndArray();
        write(json, channel.listing());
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

  private static void write(JsonGenerator json, Listing listing) throws IOException {
    if (listing.number() != 0) {
      json.writeNumberField("number", listing.number());
    }
    writeIfGiven(json, "logo", listing.logo());
    writeIfGiven(json, "group_title", listing.groupTitle());
    writeIfGiven(json, "guide_id", listing.guideId());
    writeIfGiven(json, "guide", listing.guide());
  }

  private static void writeIfGiven(JsonGenerator json, String field, String text)
      throws IOException {
    if (!text.isEmpty()) {
      json.writeStringField(field, text);
    }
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
