package io.mendcast.runtime.status;

import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.PropertyNamingStrategies;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.mendcast.runtime.channel.ChannelTotals;

/** Writes records as JSON. The library is slow to load, so nothing uses this class at the start. */
final class StatusJson {
  static final ObjectMapper MAPPER =
      new ObjectMapper().setPropertyNamingStrategy(PropertyNamingStrategies.SNAKE_CASE);

  private StatusJson() {}

  /** Returns the fields of all the parts as one object. */
  static ObjectNode of(ChannelTotals totals) {
    ObjectNode fields = MAPPER.createObjectNode();
    totals.parts().forEach(part -> fields.setAll(MAPPER.<ObjectNode>valueToTree(part)));
    return fields;
  }
}
