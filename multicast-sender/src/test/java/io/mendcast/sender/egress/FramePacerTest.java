package io.mendcast.sender.egress;

import static org.assertj.core.api.Assertions.assertThat;

import io.mendcast.protocol.engine.Engine;
import io.mendcast.protocol.steering.DamageNews;
import io.mendcast.protocol.steering.DamageNews.Loss;
import io.mendcast.protocol.steering.Encoded;
import io.mendcast.sender.budget.PacedLink;
import io.mendcast.sender.settings.SenderSettings;
import java.net.InetSocketAddress;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class FramePacerTest {
  private static final int VIDEO = 0xe0;
  private static final int SOUND = 0xc0;

  /** The encoder's number of each TS packet, as they left. */
  private final List<Integer> left = new ArrayList<>();

  private final List<Encoded> ended = new ArrayList<>();
  private final FramePacer pacer =
      new FramePacer(
          new PacedLink(SenderSettings.builder(new InetSocketAddress(1)).build()),
          3e6,
          (bytes, offset) -> left.add(ByteBuffer.wrap(bytes).getInt(offset + 184)),
          ended::add);
  private int made;

  @Test
  void anOrdinaryFrameLeavesAtOnce() {
    pacer.add(frame(VIDEO, 100), 0);

    assertThat(left).hasSize(100);
    assertThat(ended).hasSize(1);
    assertThat(pacer.dueNanos()).isEqualTo(Engine.NEVER);
  }

  @Test
  void aLargeFrameIsSpreadAndThePictureBehindItWaits() {
    List<Encoded> frames = List.of(frame(VIDEO, 2000), frame(VIDEO, 10));
    frames.forEach(frame -> pacer.add(frame, 1_000_000_000));

    assertThat(left.size()).isLessThan(500);
    assertThat(pacer.backlogNanos()).isBetween(150_000_000L, 250_000_000L);
    assertThat(drain()).isBetween(1_150_000_000L, 1_250_000_000L);
    assertThat(left).isSorted().hasSize(2010);
    assertThat(ended).isEqualTo(frames);
  }

  @Test
  void soundGoesAheadAndLossesKeepTheirPlaceForTheEncoder() {
    pacer.add(frame(VIDEO, 2000), 1_000_000_000);
    pacer.add(frame(SOUND, 3), 1_000_000_000);
    int sound = left.size() - 3;
    assertThat(left.subList(sound, sound + 3)).containsExactly(2000, 2001, 2002);
    assertThat(pacer.forEncoder(news(sound + 3)).checkedTs()).isEqualTo(sound);

    drain();
    pacer.add(frame(VIDEO, 10), 2_000_000_000);
    for (int first : List.of(0, sound - 2, sound + 1, 2000)) {
      List<Loss> losses = pacer.forEncoder(news(0, new Loss(1, first, first + 6, 1))).losses();
      assertThat(
              losses.stream()
                  .flatMapToInt(
                      loss -> IntStream.rangeClosed((int) loss.firstTs(), (int) loss.lastTs())))
          .isEqualTo(left.subList(first, first + 7));
    }
    assertThat(pacer.forEncoder(news(sound + 1)).checkedTs()).isEqualTo(sound);
    assertThat(pacer.forEncoder(news(2013)).checkedTs()).isEqualTo(2013);
  }

  @Test
  void anOutageIsAFewLossesHoweverOftenSoundHasGoneAhead() {
    for (int second = 1; second <= 50; second++) {
      pacer.add(frame(VIDEO, 2000), second * 1_000_000_000L);
      pacer.add(frame(SOUND, 3), second * 1_000_000_000L);
      drain();
    }
    int last = left.size() - 1000;

    List<Loss> losses = pacer.forEncoder(news(0, new Loss(1, 0, last, 1))).losses();

    assertThat(losses).hasSizeLessThan(10);
    assertThat(left.subList(0, last + 1))
        .allMatch(ts -> losses.stream().anyMatch(it -> it.firstTs() <= ts && ts <= it.lastTs()));
  }

  private long drain() {
    long nowNanos = 0;
    while (pacer.dueNanos() != Engine.NEVER) {
      nowNanos = pacer.dueNanos();
      pacer.sendDue(nowNanos);
    }
    return nowNanos;
  }

  private static DamageNews news(long checkedTs, Loss... losses) {
    return new DamageNews(true, List.of(losses), checkedTs, 1, 0, 1);
  }

  private Encoded frame(int streamId, int packets) {
    ByteBuffer ts = ByteBuffer.allocate(188 * packets);
    for (int i = 0; i < packets; i++) {
      ts.putInt(188 * i, (i == 0 ? 0x47400010 : 0x47000010) | streamId << 8);
      ts.putInt(188 * i + 184, made++);
    }
    ts.putInt(4, 0x100 | streamId).put(10, (byte) 0x80);
    return new Encoded(ts.array(), 1, false);
  }
}
