package io.mendcast.protocol.wire;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatCode;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.mendcast.protocol.message.Beacon;
import io.mendcast.protocol.message.Cohort;
import io.mendcast.protocol.message.Downstream.Heartbeat;
import io.mendcast.protocol.message.Downstream.Parity;
import io.mendcast.protocol.message.Downstream.Source;
import io.mendcast.protocol.message.Downstream.Survey;
import io.mendcast.protocol.message.Fallback;
import io.mendcast.protocol.message.Hello;
import io.mendcast.protocol.message.Hello.Welcome;
import io.mendcast.protocol.message.Lack;
import io.mendcast.protocol.message.LinkReport;
import io.mendcast.protocol.message.Message;
import io.mendcast.protocol.message.Packet;
import io.mendcast.protocol.message.Poll;
import io.mendcast.protocol.message.Reception;
import io.mendcast.protocol.message.Report;
import io.mendcast.protocol.message.Subset;
import io.mendcast.protocol.message.Summary;
import io.mendcast.protocol.message.Tally;
import io.mendcast.protocol.message.TopUp;
import io.mendcast.protocol.wire.Rejection.Reason;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.zip.CRC32C;
import org.junit.jupiter.api.Test;

class WireTest {
  private static final Poll POLL =
      new Poll(0xfffe, -2, 300, 180, 2500, new Poll.Thinning(0.2, 0.4, 0.6, true));
  private static final Beacon POLLED = new Beacon(0x01020304, -7, 3, 1000, true, false, POLL);
  private static final Beacon PLAIN = new Beacon(0x01020304, 9, 3, 200, false, true, null);
  private static final Subset SUBSET = new Subset(new int[] {-9, -8, 1, -20}, 3);
  private static final Reception RECEPTION = new Reception(true, 0.2, 2.5, 0);
  private static final Lack DENSE =
      new Lack(
          true, -302, BitSet.valueOf(new byte[] {5, 9, 1}), List.of(new Lack.Held(0xabcd, 3, 2)));
  private static final Lack SPARSE =
      new Lack(
          false,
          4,
          BitSet.valueOf(new long[] {3, 0, 0, 0, 2, 0, 0, 0, 0, 0, 0, 0, 0, 0, 1}),
          List.of());
  private static final LinkReport.Reading READING =
      new LinkReport.Reading(9, 255, -7, 100, 2, 3, 1, LinkReport.Reading.NO_STALL_KNOWN);
  private static final List<Message> SAMPLES =
      List.of(
          new Source(PLAIN, new byte[] {0x47, 1, 2}),
          new Parity(POLLED, 0xabcd, 7, SUBSET, new byte[] {1, 2, 3, 4, 5, 6, 7}),
          new Heartbeat(POLLED),
          new Survey(PLAIN, 0xffff, List.of(SUBSET, new Subset(new int[] {0, 2}, 2))),
          new Report(0x01020304, 0x1122334455667788L, 0xfffe, -7, 1200, 0.2, RECEPTION, DENSE),
          new Summary(
              0x01020304,
              5,
              0xfffe,
              -7,
              List.of(new Cohort(70_000, RECEPTION)),
              600,
              List.of(new Tally(0xabcd, new int[] {0, 300, 4})),
              List.of(
                  new Summary.Entry(9, 2, RECEPTION, SPARSE),
                  new Summary.Entry(8, 200, Reception.UNMEASURED, DENSE))),
          new TopUp.Request(0x01020304, 5, -6, 7, 1, 9, RECEPTION, DENSE),
          new TopUp.Offer(-6, 7, true, 30_000, 1),
          new TopUp.StartRequest(0x01020304, 5, -6, 7, -9, 16_384, List.of(16_384, 1)),
          new TopUp.StartOffer(-6, 7, 16_384),
          new TopUp.Resend(-6, new Packet(-9, -7, new byte[] {0x47, 1, 2})),
          new Fallback.Subscribe(5, -6, 7, false, 200, 0, 1_000_000),
          new Fallback.Grant(-6, 7, -8, false),
          new Fallback.Pause(),
          new LinkReport(1, List.of(READING, READING.withStall(0), READING.withStall(130_000))),
          new Hello(5, 1, true, false),
          new Hello(5, 0, false, true),
          new Welcome(1, true, true, List.of(7, -1)));

  private final Wire wire = Wire.plain();

  @Test
  void everyMessageSurvivesTheWire() throws Rejection {
    for (Message message : SAMPLES) {
      assertThat(wire.decode(wire.encode(message))).usingRecursiveComparison().isEqualTo(message);
    }
  }

  @Test
  void aReportHasItsLastFlagsOnlyIfOneIsSet() throws Rejection {
    Report plain = (Report) SAMPLES.get(4);

    for (int flags = 1; flags < 4; flags++) {
      byte[] flagged = wire.encode(plain.withFlags((flags & 1) != 0, (flags & 2) != 0));
      Report read = (Report) wire.decode(flagged);

      assertThat(flagged).hasSize(wire.encode(plain).length + 1);
      assertThat(flagged[flagged.length - 1 - Integer.BYTES]).isEqualTo((byte) flags);
      assertThat((read.asksForKeyFrames() ? 1 : 0) + (read.conceals() ? 2 : 0)).isEqualTo(flags);
    }
  }

  @Test
  void aParityDatagramIsNoLongerThanDeclared() {
    assertThat(wire.encode(SAMPLES.get(1)))
        .hasSize(wire.parityOverheadBytes() + SUBSET.bytes() + 7);
  }

  @Test
  void anyFlippedBitOrCutIsRejected() {
    for (Message message : SAMPLES) {
      byte[] datagram = wire.encode(message);
      for (int bit = 0; bit < datagram.length * 8; bit++) {
        byte[] damaged = datagram.clone();
        damaged[bit / 8] ^= (byte) (1 << bit % 8);
        byte[] cut = Arrays.copyOf(datagram, bit / 8);
        assertThatThrownBy(() -> wire.decode(damaged)).isInstanceOf(Rejection.class);
        assertThatThrownBy(() -> wire.decode(cut)).isInstanceOf(Rejection.class);
      }
    }
  }

  @Test
  void fieldsThatALaterReleaseAppendsAreSkipped() throws Rejection {
    for (Message sample : SAMPLES) {
      // A report's flags cannot be left out if more follows them.
      Message message = sample instanceof Report report ? report.withFlags(true, false) : sample;
      byte[] datagram = wire.encode(message);
      assertThat(wire.decode(resealed(Arrays.copyOf(datagram, datagram.length + 5))))
          .usingRecursiveComparison()
          .isEqualTo(message);
    }
  }

  @Test
  void randomBytesUnderAValidChecksumAreRejectedOrMakeAMessageThatCanBeSentOn() {
    Random random = new Random(1);
    List<Message> samples = new ArrayList<>(SAMPLES);
    samples.add(new Fallback.Trial(1, 2, 3));
    for (int run = 0; run < 20_000; run++) {
      byte[] whole = wire.encode(samples.get(run % samples.size()));
      byte[] changed = Arrays.copyOf(whole, Math.max(11, whole.length + random.nextInt(-4, 4)));
      changed[random.nextInt(6, changed.length)] = (byte) random.nextInt();
      Message read;
      try {
        read = wire.decode(resealed(changed));
      } catch (Rejection expected) {
        continue;
      }
      assertThatCode(() -> wire.decode(wire.encode(read)))
          .as("%s", read)
          .doesNotThrowAnyException();
    }
  }

  @Test
  void anUnknownTypeIsToldFromDamage() {
    byte[] datagram = wire.encode(SAMPLES.get(0));
    datagram[6] = 99;

    assertThatThrownBy(() -> wire.decode(resealed(datagram)))
        .hasFieldOrPropertyWithValue("reason", Reason.UNKNOWN_TYPE);
  }

  @Test
  void aSummaryWhoseCountsDisagreeIsRejected() {
    List<Cohort> ten = List.of(new Cohort(10, RECEPTION));
    List<Summary> inconsistent =
        List.of(
            new Summary(1, 5, 0, 0, ten, 11, List.of(), List.of()),
            new Summary(1, 5, 0, 0, ten, 3, List.of(new Tally(0, new int[] {2, 2})), List.of()),
            new Summary(
                1, 5, 0, 0, ten, 3, List.of(), List.of(new Summary.Entry(9, 4, RECEPTION, DENSE))),
            new Summary(
                1,
                5,
                0,
                0,
                List.of(new Cohort(99, RECEPTION)),
                99,
                List.of(),
                Collections.nCopies(50, new Summary.Entry(9, 1, RECEPTION, DENSE))));
    for (Summary summary : inconsistent) {
      assertThatThrownBy(() -> wire.decode(wire.encode(summary)))
          .hasFieldOrPropertyWithValue("reason", Reason.DAMAGED);
    }
  }

  @Test
  void noWelcomeIsLongerThanTheHelloThatDrawsIt() {
    assertThat(wire.encode(new Welcome(1, true, true, List.of())))
        .hasSizeLessThanOrEqualTo(wire.encode(new Hello(5, 1, false, false)).length);
    assertThat(wire.encode(new Welcome(1, true, true, Collections.nCopies(Welcome.MAX_DEPTH, 7))))
        .hasSizeLessThanOrEqualTo(wire.encode(new Hello(5, 1, true, false)).length);
  }

  @Test
  void noOfferIsLongerThanTheShortestRequest() {
    Lack none = new Lack(false, 0, new BitSet(), List.of());
    assertThat(wire.encode(new TopUp.Offer(1, 2, true, 3, 4)))
        .hasSizeLessThan(wire.encode(new TopUp.Request(1, 2, 3, 0, 0, 0, RECEPTION, none)).length);
    assertThat(wire.encode(new TopUp.StartOffer(1, 2, 3)))
        .hasSizeLessThan(wire.encode(new TopUp.StartRequest(1, 2, 3, 0, 0, 0, List.of())).length);
  }

  @Test
  void fieldsOutOfRangeAreRejected() {
    for (Message message :
        List.of(
            new TopUp.Request(1, 2, 3, 4, 9, 8, RECEPTION, DENSE),
            new TopUp.Request(1, 2, 3, 4, 0, Lack.MAX_SPAN + 1, RECEPTION, DENSE),
            new TopUp.Offer(1, 2, false, 50, 0),
            new TopUp.StartRequest(1, 2, 3, 4, 5, 6, List.of(7)),
            new TopUp.StartRequest(1, 2, 3, 4, 5, 6, List.of(0)),
            new TopUp.StartRequest(1, 2, 3, 4, 5, 6, Collections.nCopies(65, 1)),
            new TopUp.StartOffer(1, 2, 16_385),
            new Fallback.Trial(1, Fallback.Trial.LENGTH, 0))) {
      assertThatThrownBy(() -> wire.decode(wire.encode(message)))
          .hasFieldOrPropertyWithValue("reason", Reason.DAMAGED);
    }
  }

  private static byte[] resealed(byte[] datagram) {
    CRC32C crc = new CRC32C();
    crc.update(datagram, 0, datagram.length - 4);
    return ByteBuffer.wrap(datagram).putInt(datagram.length - 4, (int) crc.getValue()).array();
  }
}
