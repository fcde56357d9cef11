package io.mendcast.runtime.share;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.google.common.net.InetAddresses;
import io.mendcast.encoder.ExternalEncoder.Orders;
import io.mendcast.encoder.stream.SoundCodec;
import io.mendcast.runtime.diagnosis.ChannelStatus;
import io.mendcast.sender.view.SenderView;
import io.mendcast.text.Spelling;
import java.net.InetSocketAddress;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The messages in JSON between the page and Mendcast. Each has a field {@code type}. */
final class Messages {
  private static final ObjectMapper JSON = new ObjectMapper();

  private Messages() {}

  static JsonNode read(String text) {
    try {
      return JSON.readTree(text);
    } catch (JsonProcessingException e) {
      throw new IllegalArgumentException("a text that is not JSON", e);
    }
  }

  /** The first message, with the most that the stream may take in bit/s. */
  static String hello(String streamName, double bitrate) {
    return of("hello")
        .put("name", streamName)
        .put("bitrate", bitrate)
        .put("frameRate", SharePage.FRAME_RATE)
        .toString();
  }

  /** Answers {@code start} with the codec that the stream's sound has. */
  static String started(@Nullable SoundCodec codec) {
    return of("started").put("sound", codec == null ? null : Spelling.of(codec)).toString();
  }

  static String orders(Orders orders) {
    return of("orders")
        .put("keyFrames", orders.keyFrames())
        .put("videoRate", orders.videoRate())
        .put("hold", orders.hold())
        .toString();
  }

  /** Says that another tab feeds the stream now. */
  static String replaced() {
    return of("replaced").toString();
  }

  /** Says why the connection ends. */
  static String refused(String why) {
    return of("refused").put("why", why).toString();
  }

  static String status(ChannelStatus status) {
    ObjectNode message =
        of("status")
            .put("level", Spelling.of(status.diagnosis().level()))
            .put("verdict", status.diagnosis().text())
            .put("bitsPerSecond", status.recent().bitsPerSecond())
            .put("receivers", status.recent().receivers());
    ArrayNode viewers = message.putArray("viewers");
    SenderView view = status.view();
    for (SenderView.Peer peer : view == null ? List.<SenderView.Peer>of() : view.receivers()) {
      InetSocketAddress address = peer.address();
      viewers
          .addObject()
          .put("id", "%016x".formatted(peer.id()))
          .put("name", peer.name())
          .put("host", address == null ? null : InetAddresses.toAddrString(address.getAddress()))
          .put("proxied", peer.proxied())
          .put("loss", peer.loss())
          .put("residualLoss", peer.residualLoss());
    }
    return message.toString();
  }

  private static ObjectNode of(String type) {
    return JSON.createObjectNode().put("type", type);
  }
}
