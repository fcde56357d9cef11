package io.mendcast.encoder;

import static io.mendcast.codec.ts.TsFramer.PACKET_BYTES;
import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import com.google.common.primitives.Bytes;
import io.mendcast.codec.AccessUnit;
import io.mendcast.codec.ts.TsPacket;
import io.mendcast.encoder.ExternalEncoder.Orders;
import io.mendcast.encoder.settings.EncoderSettings;
import io.mendcast.encoder.settings.EncoderStats;
import io.mendcast.encoder.settings.EncoderStats.Cause;
import io.mendcast.encoder.settings.Recovery;
import io.mendcast.encoder.settings.VideoCodec;
import io.mendcast.encoder.stream.SoundCodec;
import io.mendcast.protocol.steering.DamageNews;
import io.mendcast.protocol.steering.Encoded;
import io.mendcast.protocol.steering.Guidance;
import io.mendcast.protocol.steering.RateAdvice;
import java.io.ByteArrayOutputStream;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** The encoder outside makes 25 small frames a second, and key frames of 0.8 s of the stream. */
class ExternalEncoderTest {
  private static final long FRAME_NANOS = 40_000_000;
  private static final int KEY_BYTES = 300_000;
  private static final int SOUND_PID = 0x101;
  private static final String SILENCE = "\177\340\003\374\377\376";

  private ExternalEncoder encoder = withInterval(null);
  private final ByteArrayOutputStream stream = new ByteArrayOutputStream();
  private final List<DamageNews.Loss> losses = new ArrayList<>();
  private RateAdvice advice = RateAdvice.UNLIMITED;
  private Orders orders = new Orders(0, 0, false);
  private boolean heard = true;
  private boolean regular;
  private boolean obeys = true;
  private boolean hasSound = true;
  private char content = 'a';
  private int receivers = 3;
  private long joins;
  private long keyFramesMade;
  private long nowNanos;

  @BeforeEach
  void start() {
    encoder.setPauseCard(List.of(picture(true, 50, 'K'), picture(false, 50, 'P')));
    play(10);
  }

  @Test
  void nobodyGetsAKeyFrameThatNobodyNeeds() {
    play(60);

    assertThat(causes()).containsExactly(Cause.START);
  }

  @Test
  void aJoinerGetsOneAtOnceAndAStreamOfThemOnlyHalfOfTheRate() {
    joins++;
    play(0.2);
    assertThat(causes()).containsExactly(Cause.START, Cause.JOINER);

    for (int i = 0; i < 100; i++) {
      joins++;
      play(0.2);
    }
    assertThat(causes().size() - 2).isBetween(8, 12);
  }

  @Test
  void damageWaitsUntilItHasCostAsMuchAsAKeyFrame() {
    receivers = 20;
    lose(0, lastPacket());
    play(3);
    assertThat(causes()).containsExactly(Cause.START);
    play(3);
    assertThat(causes()).containsExactly(Cause.START, Cause.DAMAGE);

    play(10);
    IntStream.range(0, 20).forEach(receiver -> lose(receiver, lastPacket()));
    play(0.5);
    assertThat(causes()).containsExactly(Cause.START, Cause.DAMAGE, Cause.DAMAGE);
  }

  @Test
  void oneOfAThousandIsNotLeftWithDamage() {
    receivers = 1000;
    lose(0, lastPacket());
    play(10.5);

    assertThat(causes()).containsExactly(Cause.START, Cause.DAMAGE);
  }

  @Test
  void oneThatLosesEveryFrameTakesAQuarterOfTheRate() {
    for (int frame = 0; frame < 25 * 40; frame++) {
      lose(0, lastPacket());
      play(0.04);
    }

    assertThat(causes().size() - 1).isBetween(8, 13);
  }

  @Test
  void lostSoundAndDamageBeforeTheLastKeyFrameNeedNone() {
    long old = lastPacket();
    joins++;
    play(1);
    lose(0, old);
    byte[] ts = stream.toByteArray();
    long sound = lastPacket();
    while (TsPacket.pid(ts, (int) sound * PACKET_BYTES) != SOUND_PID) {
      sound--;
    }
    lose(1, sound);
    play(20);

    assertThat(causes()).containsExactly(Cause.START, Cause.JOINER);
  }

  @Test
  void playersThatCannotAskGetOneEveryTenSeconds() {
    regular = true;
    play(18);

    assertThat(causes()).containsExactly(Cause.START, Cause.INTERVAL, Cause.INTERVAL);
  }

  @Test
  void withoutReportsTheyComeAsOftenAsTheRateAffords() {
    heard = false;
    play(20);

    assertThat(causes().stream().skip(1)).containsOnly(Cause.INTERVAL).hasSizeBetween(5, 7);
  }

  @Test
  void aStatedIntervalIsKeptWhateverItCosts() {
    encoder = withInterval(Duration.ofSeconds(2));
    keyFramesMade = 0;
    play(11);

    assertThat(causes()).hasSize(6);
  }

  @Test
  void aRequestThatBringsNothingIsMadeAgain() {
    obeys = false;
    joins++;
    play(5);

    assertThat(orders.keyFrames() - keyFramesMade).isEqualTo(3);
  }

  @Test
  void theRateFollowsTheLinkAndABacklogHoldsPicturesBack() {
    assertThat(orders.videoRate()).isBetween(2_500_000L, 3_000_000L);
    advice = new RateAdvice(1e6, 2e6, 0);
    play(1);
    assertThat(orders.videoRate()).isBetween(700_000L, 1_000_000L);
    assertThat(orders.hold()).isFalse();

    advice = new RateAdvice(1e6, 2e6, 200_000_000);
    play(1);
    assertThat(orders.hold()).isTrue();
    assertThat(encoder.stats("").droppedFrames()).isBetween(23L, 25L);
  }

  @Test
  void aPauseShowsOnlyTheMarkedCardWithSilence() {
    encoder.pause();
    content = 'x';
    stream.reset();
    play(2);

    assertThat(text()).doesNotContain("xxxx");
    assertThat(count("mendcast-paused!")).isBetween(20, 21);
    assertThat(count("K{50}")).isBetween(10, 11);
    assertThat(count(SILENCE)).isBetween(95, 100);
    assertThat(text().indexOf("KKKK")).isLessThan(text().indexOf("PPPP"));
  }

  @Test
  void afterAPauseThePictureGoesOnAtAKeyFrame() {
    encoder.pause();
    play(1);
    encoder.resume();
    stream.reset();
    obeys = false;
    play(1);
    assertThat(text()).doesNotContain("aaaa", "mendcast-paused!");

    obeys = true;
    play(1);
    assertThat(text()).contains("aaaa");
  }

  @Test
  void soundThatStaysAwayIsReplacedBySilenceOfTheSameLength() {
    stream.reset();
    hasSound = false;
    play(3);
    assertThat(count(SILENCE)).isBetween(145, 150);

    hasSound = true;
    play(1);
    assertThat(count(SILENCE) + count("\177\340\010a{8}")).isBetween(199, 201);
  }

  @Test
  void whatIsNoPictureIsNamed() {
    assertThatIllegalArgumentException()
        .isThrownBy(() -> AccessUnit.of(new byte[] {0, 0, 0, 2, 0x65, 1}))
        .withMessageContaining("start codes");
    assertThatIllegalArgumentException()
        .isThrownBy(() -> AccessUnit.of(new byte[] {0, 0, 1, 0x67, 1}))
        .withMessageContaining("slice");
    assertThatIllegalArgumentException()
        .isThrownBy(() -> AccessUnit.of(new byte[] {0, 0, 1, 0x65, 1}))
        .withMessageContaining("parameter sets");
  }

  @Test
  void withoutRecoveryKeyFramesComeRegularlyAndNotForDamage() {
    EncoderSettings none = new EncoderSettings(3e6, Recovery.NONE, 1, 1, Duration.ofMillis(300));
    encoder = new ExternalEncoder(none, 25, null);
    play(0.5);
    lose(0, lastPacket());
    play(9);

    assertThat(causes()).hasSizeGreaterThan(2).containsOnly(Cause.START, Cause.INTERVAL);
  }

  private static ExternalEncoder withInterval(@Nullable Duration interval) {
    Duration latency = Duration.ofMillis(300);
    return new ExternalEncoder(
        new EncoderSettings(
            VideoCodec.H264, 3e6, Recovery.KEYFRAME, 1, 1, latency, false, interval),
        25,
        SoundCodec.OPUS);
  }

  private void play(double seconds) {
    for (long frame = Math.round(seconds * 25); frame > 0; frame--) {
      nowNanos += FRAME_NANOS;
      DamageNews news = new DamageNews(heard, List.copyOf(losses), 0, receivers, 0, 1);
      losses.clear();
      encoder.handleGuidance(new Guidance(advice, news, joins, regular, false), nowNanos);
      orders = encoder.pollOrders();
      for (int half = 2; half > 0 && hasSound; half--) {
        encoder.addSound(filled(8, content), nowNanos - half * FRAME_NANOS / 2);
      }
      if (!orders.hold()) {
        boolean key = obeys && orders.keyFrames() != keyFramesMade;
        keyFramesMade = key ? orders.keyFrames() : keyFramesMade;
        write(encoder.addPicture(picture(key, key ? KEY_BYTES : 500, content), nowNanos));
      }
      write(encoder.pollIdle());
    }
  }

  private void write(@Nullable Encoded encoded) {
    if (encoded != null) {
      stream.writeBytes(encoded.ts());
    }
  }

  private void lose(int receiver, long packet) {
    losses.add(new DamageNews.Loss(receiver, packet, packet, 1));
  }

  private long lastPacket() {
    return stream.size() / PACKET_BYTES - 1;
  }

  private List<Cause> causes() {
    return encoder.stats("").events().stream().map(EncoderStats.Event::cause).toList();
  }

  private String text() {
    return stream.toString(ISO_8859_1);
  }

  private int count(String pattern) {
    return (int) Pattern.compile(pattern).matcher(text()).results().count();
  }

  private static AccessUnit picture(boolean key, int bytes, char content) {
    byte[] head = HexFormat.of().parseHex(key ? "0000016701000001680100000165" : "00000141");
    return AccessUnit.of(Bytes.concat(head, filled(bytes, content)));
  }

  private static byte[] filled(int length, char content) {
    byte[] bytes = new byte[length];
    Arrays.fill(bytes, (byte) content);
    return bytes;
  }
}
