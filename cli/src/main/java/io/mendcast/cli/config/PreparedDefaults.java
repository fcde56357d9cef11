package io.mendcast.cli.config;

import io.mendcast.cli.values.EndpointParser;
import io.mendcast.encoder.settings.VideoCodec;
import io.mendcast.input.capture.prepared.PreparedFile;
import io.mendcast.text.Failure;
import io.mendcast.transport.endpoint.Endpoint;
import java.io.IOException;
import java.math.BigDecimal;
import java.util.List;
import java.util.Map;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import picocli.CommandLine.TypeConversionException;

/** The settings that an input brings with it when it is a prepared recording. */
final class PreparedDefaults {
  private static final Logger LOG = LoggerFactory.getLogger(PreparedDefaults.class);

  private PreparedDefaults() {}

  /** Adds those that are not given. What is wrong with the input is for its channel to say. */
  static void addTo(Map<String, SettingValue> given) {
    SettingValue input = given.get("input");
    if (input == null || input.values().size() != 1) {
      return;
    }
    try {
      if (EndpointParser.input(input.values().get(0)) instanceof Endpoint.File file
          && PreparedFile.isOne(file.path())) {
        given.putIfAbsent("encode", value(VideoCodec.HEVC.label()));
        try (PreparedFile prepared = PreparedFile.open(file.path())) {
          BigDecimal kilobits = BigDecimal.valueOf(prepared.header().bitrate()).movePointLeft(3);
          given.putIfAbsent("bitrate", value(kilobits.toPlainString() + " kbit/s"));
        }
      }
    } catch (IOException | Failure | TypeConversionException e) {
      LOG.debug("the input brings no settings", e);
    }
  }

  private static SettingValue value(String text) {
    return new SettingValue(List.of(text), SettingValue.Kind.FLAG, "from the prepared recording");
  }
}
