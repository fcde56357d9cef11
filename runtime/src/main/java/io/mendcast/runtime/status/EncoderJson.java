package io.mendcast.runtime.status;

import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.mendcast.encoder.settings.EncoderStats;
import io.mendcast.input.capture.EncodingStats;
import io.mendcast.text.Spelling;

/** Writes the state of a live encoder, and its latest recoveries and key frames. */
final class EncoderJson {
  private EncoderJson() {}

  static ObjectNode of(EncodingStats stats) {
    ObjectNode encoder =
        StatusJson.MAPPER
            .createObjectNode()
            .put("codec", stats.settings().codec().label())
            .put("name", stats.name())
            .put("width", stats.format().width())
            .put("height", stats.format().height())
            .put("frame_rate", stats.format().frameRate())
            .put("preset", stats.encoder().preset())
            .put("recovery", stats.settings().recovery().label())
            .put("target_bits_per_second", Math.round(stats.encoder().targetRate()))
            .put("max_bits_per_second", Math.round(stats.settings().bitrate()))
            .put("seconds", stats.nanos() / 1e9);
    stats.lacks().forEach(encoder.putArray("lacks")::add);
    ArrayNode events = encoder.putArray("events");
    for (EncoderStats.Event event : stats.encoder().events()) {
      events
          .addObject()
          .put("frame", event.frame())
          .put("seconds", event.nanos() / 1e9)
          .put("cause", Spelling.of(event.cause()))
          .put("frames_back", event.framesBack())
          .put("receivers", event.receivers())
          .put("bytes", event.bytes());
    }
    return encoder;
  }
}
