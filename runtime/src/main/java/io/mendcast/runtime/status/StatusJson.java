package io.mendcast.runtime.status;

import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.PropertyNamingStrategies;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.mendcast.protocol.paths.PathHealth;
import io.mendcast.runtime.channel.ChannelTotals;
import io.mendcast.runtime.channel.PathStatus;
import io.mendcast.sender.view.SenderStats;
import io.mendcast.text.Spelling;
import io.mendcast.transport.socket.Addresses;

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

  /** Returns a channel's paths, which are none unless it has several. */
  static ArrayNode paths(ChannelTotals totals) {
    ArrayNode list = MAPPER.createArrayNode();
    for (PathStatus path : totals.paths()) {
      PathHealth health = path.health();
      ObjectNode fields =
          list.addObject()
              .put("name", path.name())
              .put("state", Spelling.of(path.state()))
              .put("loss", path.loss());
      if (totals.engine() instanceof SenderStats) {
        fields.put("receivers", path.state() == PathHealth.State.DEAD ? 0 : health.receivers());
      } else {
        fields
            .put("sender", health.sender() == null ? null : Addresses.format(health.sender()))
            .put("lag_seconds", (double) health.lagNanos() / 1e9)
            .put("carries_reports", health.carriesReports());
      }
    }
    return list;
  }
}
