package io.mendcast.input.udp;

import static io.mendcast.input.udp.VirtualInput.A;
import static io.mendcast.input.udp.VirtualInput.B;
import static io.mendcast.input.udp.VirtualInput.part;
import static io.mendcast.input.udp.VirtualInput.port;
import static io.mendcast.input.udp.VirtualInput.ranges;
import static io.mendcast.input.udp.VirtualInput.rtp;
import static org.assertj.core.api.Assertions.assertThat;

import java.net.InetSocketAddress;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Random;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class RtpOrderTest {
  private final VirtualInput input = new VirtualInput();

  @Test
  void whatComesInOrderGoesOutAtOnceAlsoWhereTheNumbersWrap() {
    input.sendRtp(ranges(65_500, 65_510));
    for (int number = 65_510; number < 65_600; number++) {
      input.send(A, rtp(number));
      assertThat(input.labels()).endsWith(number);
    }
    assertThat(input.selector.stats()).isEqualTo(InputStats.NONE);
  }

  @Test
  void dropsDuplicatesAndRestoresTheOrderFromTheVeryStart() {
    input.sendRtp(List.of(2, 0, 1, 1, 3, 4, 5, 6, 8, 8, 9, 7, 2, 10));
    assertThat(input.labels()).isEqualTo(ranges(0, 11));
    assertThat(input.selector.stats())
        .isEqualTo(new InputStats(0, 0, 3, 3, 0, 0, 0, false, false, 0));
  }

  @Test
  void givesAGapUpAfterTheWaitAndIgnoresWhatComesLater() {
    input.sendRtp(ranges(0, 10, 13, 14));
    input.pass(99);
    assertThat(input.labels()).isEqualTo(ranges(0, 10));
    input.pass(1);
    assertThat(input.labels()).isEqualTo(ranges(0, 10, 13, 14));

    input.pass(2000);
    input.sendRtp(ranges(10, 13));
    assertThat(input.finalLabels()).isEqualTo(ranges(0, 10, 13, 14));
    assertThat(input.selector.stats())
        .isEqualTo(new InputStats(1, 3, 0, 0, 0, 3, 0, false, false, 0));
  }

  @Test
  void theEndPutsOutWhatWaits() {
    input.sendRtp(ranges(0, 10, 11, 13));
    input.end();
    assertThat(input.labels()).isEqualTo(ranges(0, 10, 11, 13));
    assertThat(input.selector.stats().inputGaps()).isEqualTo(1);
  }

  @Test
  void stopsWaitingWhenTooMuchWaits() {
    input.sendRtp(ranges(0, 10));
    ranges(11, 2000).forEach(number -> input.send(A, rtp(number)));
    assertThat(input.labels()).isEqualTo(ranges(0, 10, 11, 2000));
  }

  @Test
  void anEarlyDatagramWaitsForItsTurnWhileTheStreamFlows() {
    input.sendRtp(ranges(0, 10, 60, 61, 10, 60, 61, 70));
    assertThat(input.labels()).isEqualTo(ranges(0, 70));
  }

  @ParameterizedTest
  @ValueSource(ints = {5, 19, 200, 2500, 20_000, 60_000})
  void oneDatagramWithAWrongNumberDoesNoHarm(int number) {
    input.sendRtp(ranges(0, 20));
    input.send(A, rtp(33, 7, number, part(-1)));
    input.sendRtp(ranges(20, 300));
    assertThat(input.finalLabels()).isEqualTo(ranges(0, 300));
    assertThat(input.selector.stats())
        .isEqualTo(new InputStats(0, 0, 0, 0, 0, 1, 0, false, false, 0));
    assertThat(input.warnings).isEmpty();
  }

  @Test
  void aSenderThatNeverCountsIsPassedOnAsItComes() {
    ranges(0, 20).forEach(label -> input.send(A, rtp(33, 7, 0, part(label))));
    assertThat(input.labels()).isEqualTo(ranges(0, 20));
  }

  @ParameterizedTest
  @CsvSource({"0, 2", "3, 2", "-3, 2", "40, 2", "-40, 2", "150, 2", "150, 1"})
  void aCopyThatLagsOrLeadsIsNeverPlayedTwice(int lag, int port) {
    for (int number = 100; number < 600; number++) {
      input.pass(10);
      if (number < 400) {
        input.send(A, rtp(number));
      }
      if (number - lag >= 100 && number - lag < 400) {
        input.send(port(port), rtp(number - lag));
      }
    }
    assertThat(input.finalLabels()).isEqualTo(ranges(100, 400));
    assertThat(input.warnings).isEmpty();
    assertThat(input.infos).isEmpty();
  }

  @Property(seed = "1", tries = 100)
  void twoPathsThatLoseRepeatAndShuffleGiveEachDatagramOnceAndInOrder(@ForAll long seed) {
    record Arrival(int millis, InetSocketAddress from, int number) {}
    Random random = new Random(seed);
    int first = random.nextBoolean() ? 65_400 : random.nextInt(65_536);
    List<Arrival> arrivals = new ArrayList<>();
    List<Integer> expected = new ArrayList<>();
    for (int i = 0; i < 300; i++) {
      int before = arrivals.size();
      for (InetSocketAddress path : List.of(A, B, A)) {
        if (i < 20 || i == 299 || random.nextInt(10) < 6) {
          arrivals.add(new Arrival(2 * i + random.nextInt(45), path, first + i));
        }
      }
      if (arrivals.size() > before) {
        expected.add(first + i);
      }
    }
    arrivals.sort(Comparator.comparing(Arrival::millis));

    VirtualInput paths = new VirtualInput();
    int millis = 0;
    for (Arrival arrival : arrivals) {
      paths.pass(arrival.millis - millis);
      millis = arrival.millis;
      paths.send(arrival.from, rtp(arrival.number));
    }

    assertThat(paths.finalLabels()).isEqualTo(expected);
    InputStats stats = paths.selector.stats();
    assertThat(stats.inputDatagramsLost()).isEqualTo(300 - expected.size());
    assertThat(stats.inputDuplicates()).isEqualTo(arrivals.size() - expected.size());
  }
}
