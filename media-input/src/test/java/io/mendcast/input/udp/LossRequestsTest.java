package io.mendcast.input.udp;

import static io.mendcast.input.udp.VirtualInput.A;
import static io.mendcast.input.udp.VirtualInput.B;
import static io.mendcast.input.udp.VirtualInput.join;
import static io.mendcast.input.udp.VirtualInput.part;
import static io.mendcast.input.udp.VirtualInput.ranges;
import static io.mendcast.input.udp.VirtualInput.rtp;
import static org.assertj.core.api.Assertions.assertThat;

import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.IntPredicate;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** An input with --nack, and a source that answers, on a virtual clock. */
class LossRequestsTest {
  private static final long MILLI = 1_000_000;

  /** The numbers wrap soon after it. */
  private static final int FIRST = 65_000;

  enum Answer {
    NONE,
    REPEAT,
    REPEAT_FROM_ANOTHER_PORT,
    RIST,
    RFC_4588
  }

  private final VirtualInput input = new VirtualInput();
  private final RtcpSender sender =
      new RtcpSender(
          input.selector,
          new RtcpSettings(false, true, null),
          false,
          () -> 0,
          (bytes, to) -> handleRtcp(bytes),
          input,
          1);
  private final TreeMap<Long, List<Integer>> answersDue = new TreeMap<>();
  private final List<byte[]> rtcp = new ArrayList<>();
  private final Map<Integer, Long> askedMillis = new HashMap<>();
  private final Set<Integer> lost = new HashSet<>();
  private final Random random = new Random(1);
  private Answer answer = Answer.NONE;
  private int roundTripMillis;
  private double loss;
  private long millis;
  private long longestStallMillis;

  @ParameterizedTest
  @CsvSource({
    "REPEAT, 1, 5",
    "REPEAT_FROM_ANOTHER_PORT, 1, 5",
    "RIST, 1, 5",
    "RFC_4588, 1, 1",
    "RFC_4588, 120, 5",
    "RFC_4588, 20, 30"
  })
  void lossInBothDirectionsIsMendedWithinTheShareOfRtcp(Answer how, int roundTrip, int spacing) {
    answer = how;
    roundTripMillis = roundTrip;
    loss = 0.03;
    int count = 3000;

    stream(count, spacing, n -> n > 0 && n < count - 1 && random.nextDouble() < loss);

    assertThat(input.labels()).isEqualTo(ranges(FIRST, FIRST + count));
    assertThat(askedMillis.keySet()).isEqualTo(lost).hasSizeGreaterThan(50);
    assertThat(input.selector.stats().inputDatagramsRecovered()).isEqualTo(lost.size());
    assertThat(rtcp.stream().mapToInt(each -> each.length + 28).sum())
        .isLessThan((int) (0.025 * count * VirtualInput.PART_BYTES));
    assertThat(input.warnings).isEmpty();
  }

  @Test
  void aGapIsAskedForAtOnceInAGenericNack() {
    stream(100, 5, n -> n == 50 || n == 51 || n == 53);

    assertThat(rtcp.stream().map(HexFormat.of()::formatHex).filter(each -> each.contains("81cd")))
        .first()
        .asString()
        .matches("80c90001(?<own>.{8})81ca0006\\k<own>.{40}81cd0003\\k<own>00000007fe1a0001");
  }

  /** The conditions of Selnes's figure 4.4: 384 kbit/s, and 3% of loss. */
  @Test
  void atALowRateMostRequestsLeaveAtOnceAndNoneWaitsLong() {
    answer = Answer.REPEAT;
    roundTripMillis = 100;
    int spacing = 28;
    stream(10_000, spacing, n -> n > 0 && n < 9_990 && random.nextDouble() < 0.03);

    List<Long> delays =
        lost.stream()
            .filter(n -> !lost.contains(n + 1))
            .map(n -> askedMillis.get(n) - (n + 1L - FIRST) * spacing)
            .sorted()
            .toList();
    assertThat(delays.get(delays.size() * 97 / 100)).isZero();
    assertThat(delays).allMatch(delay -> delay <= 100);
  }

  @Test
  void withNoLossThereIsOnlyAReportASecond() {
    stream(4000, 5, n -> false);

    assertThat(askedMillis).isEmpty();
    assertThat(rtcp.size()).isBetween(15, 25);
  }

  @Test
  void aSourceThatNeverAnswersIsNamedAndStallsTheStreamOnlyOnce() {
    stream(400, 5, n -> n == 50);
    assertThat(longestStallMillis).isBetween(990L, 1020L);
    longestStallMillis = 0;
    stream(400, 400, 5, n -> n == 500);

    assertThat(longestStallMillis).isBetween(90L, 120L);
    assertThat(input.warnings).singleElement().asString().contains("--nack-to");
  }

  @Test
  void theStreamCountsAsHeldBackOnlyWhileTheSourceSends() {
    stream(0, 50, 5, n -> false);
    assertThat(sender.isHoldingBack(millis * MILLI)).isFalse();
    stream(50, 100, 5, n -> n == 50);
    assertThat(sender.isHoldingBack(millis * MILLI)).isTrue();
    pass(100);
    assertThat(sender.isHoldingBack(millis * MILLI)).isFalse();
  }

  @Test
  void aRetransmissionThatWasNotAskedForIsNoSource() {
    stream(100, 5, n -> false);
    answer = Answer.RFC_4588;
    for (int n = 0; n < 50; n++) {
      resend(FIRST + n);
      pass(50);
    }

    assertThat(input.labels()).isEqualTo(ranges(FIRST, FIRST + 100));
  }

  @Test
  void hugeGapsKeepEachRequestToOneDatagram() {
    for (int n = 0; n < 500; n++) {
      deliver(rtp(FIRST + 2900 * n));
      pass(1);
    }

    assertThat(rtcp).isNotEmpty().allMatch(each -> each.length < 1200);
  }

  private void stream(int count, int spacingMillis, IntPredicate loses) {
    stream(0, count, spacingMillis, loses);
    pass(900);
  }

  private void stream(int from, int count, int spacingMillis, IntPredicate loses) {
    long outMillis = millis;
    for (int n = from; n < from + count; n++) {
      int before = input.out.size();
      if (loses.test(n)) {
        lost.add(FIRST + n);
      } else {
        deliver(rtp(FIRST + n));
      }
      pass(spacingMillis);
      longestStallMillis = Math.max(longestStallMillis, millis - outMillis);
      outMillis = input.out.size() > before ? millis : outMillis;
    }
  }

  private void pass(int timeMillis) {
    for (int i = 0; i < timeMillis; i++) {
      millis++;
      while (!answersDue.isEmpty() && answersDue.firstKey() <= millis) {
        answersDue.pollFirstEntry().getValue().forEach(this::resend);
      }
      if (sender.nextWakeNanos() <= millis * MILLI) {
        sender.handleWake(millis * MILLI, input.out::write);
        assertThat(sender.nextWakeNanos()).isGreaterThan(millis * MILLI);
      }
    }
  }

  private void handleRtcp(byte[] bytes) {
    rtcp.add(bytes);
    assertThat(RtpHeader.isRtcp(bytes)).isTrue();
    boolean arrives = answer != Answer.NONE && random.nextDouble() >= loss;
    ByteBuffer packet = ByteBuffer.wrap(bytes);
    for (int at = 48; at < bytes.length; at += 4) {
      int first = FIRST + (short) (packet.getShort(at) - FIRST);
      int bits = packet.getShort(at + 2) << 1 | 1;
      for (int i = 0; i <= 16; i++) {
        if ((bits >> i & 1) != 0) {
          askedMillis.putIfAbsent(first + i, millis);
          if (arrives && random.nextDouble() >= loss) {
            answersDue
                .computeIfAbsent(millis + roundTripMillis, any -> new ArrayList<>())
                .add(first + i);
          }
        }
      }
    }
  }

  private void resend(int number) {
    byte[] prefix = {(byte) (number >> 8), (byte) number};
    byte[] datagram =
        switch (answer) {
          case RIST -> rtp(33, 7 ^ 1, number, part(number));
          case RFC_4588 -> rtp(97, 99, (int) millis, join(prefix, part(number)));
          default -> rtp(number);
        };
    sender.handleDatagram(
        datagram,
        answer == Answer.REPEAT_FROM_ANOTHER_PORT ? B : A,
        millis * MILLI,
        input.out::write);
  }

  private void deliver(byte[] datagram) {
    sender.handleDatagram(datagram, A, millis * MILLI, input.out::write);
  }
}
