package io.mendcast.cli;

import static org.assertj.core.api.Assertions.assertThat;

import ch.qos.logback.classic.Logger;
import ch.qos.logback.classic.spi.ILoggingEvent;
import ch.qos.logback.core.read.ListAppender;
import io.mendcast.codec.ts.TsMuxer;
import io.mendcast.protocol.wire.Wire;
import io.mendcast.sender.Sender;
import io.mendcast.sender.settings.SenderSettings;
import java.net.InetSocketAddress;
import java.util.HexFormat;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.slf4j.LoggerFactory;

/** What a sender logs about 40 s of H.264 with a single key frame. */
class RareKeyFramesTest {
  private static final int H264_STREAM_TYPE = 0x1B;
  private static final String KEY_FRAME = "000000016742001eda790000000168ce388000000001658884";
  private static final String OTHER_FRAME = "00000001419a21";

  @Test
  void aReadyStreamIsSaidToLeaveJoinersWithoutAPicture() {
    assertThat(logged(0)).singleElement().asString().contains("does not repeat");
  }

  @Test
  void aLiveEncoderIsNotSinceJoinersAskIt() {
    assertThat(logged(1e6)).isEmpty();
  }

  private static List<String> logged(double encodedRate) {
    TsMuxer writer = new TsMuxer(H264_STREAM_TYPE, null);
    for (long second = 0; second < 40; second++) {
      boolean key = second == 0;
      byte[] unit = HexFormat.of().parseHex(key ? KEY_FRAME : OTHER_FRAME);
      writer.writeTables(90_000 * second, key);
      writer.writePicture(unit, 90_000 * second, key);
    }
    byte[] ts = writer.take();
    SenderSettings settings =
        SenderSettings.builder(new InetSocketAddress(1)).encodedRate(encodedRate).build();
    Logger logger = (Logger) LoggerFactory.getLogger(Sender.class.getPackageName());
    ListAppender<ILoggingEvent> log = new ListAppender<>();
    log.start();
    logger.addAppender(log);
    try {
      new Sender(settings, Wire.plain(), 1).handleInput(ts, 0, ts.length, 0);
    } finally {
      logger.detachAppender(log);
    }
    return log.list.stream().map(ILoggingEvent::getFormattedMessage).toList();
  }
}
