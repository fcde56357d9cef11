package io.mendcast.runtime.output;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.collect.Iterables;
import io.mendcast.protocol.engine.Datagram;
import io.mendcast.protocol.engine.PlayoutEvent;
import io.mendcast.protocol.message.Beacon;
import io.mendcast.protocol.message.Beacon.Stamp;
import io.mendcast.protocol.message.Downstream;
import io.mendcast.protocol.message.Message;
import io.mendcast.protocol.message.Packet;
import io.mendcast.protocol.message.Poll;
import io.mendcast.protocol.message.Report;
import io.mendcast.protocol.wire.Rejection;
import io.mendcast.protocol.wire.Wire;
import io.mendcast.receiver.Receiver;
import io.mendcast.receiver.ReceiverSettings;
import io.mendcast.runtime.output.ConcealmentSwitch.When;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ConcealmentSwitchTest {
  private static final byte[] NULL_PACKET = Arrays.copyOf(new byte[] {0x47, 0x1f, -1, 0x10}, 188);

  private final Recording web = new Recording(true);
  private final Recording file = new Recording(false);

  @ParameterizedTest
  @CsvSource({", true, false", "true, true, true", "false, false, false"})
  void aReadyStreamIsConcealedOnlyForBrowsersUnlessTheUserSaysOtherwise(
      Boolean stated, boolean webConcealed, boolean fileConcealed) throws IOException {
    play(When.of(stated));

    assertThat(web.written).containsExactly(NULL_PACKET);
    assertThat(file.written).containsExactly(NULL_PACKET);
    // Concealment puts out arrays of its own.
    assertThat(web.written.get(0) != NULL_PACKET).isEqualTo(webConcealed);
    assertThat(file.written.get(0) != NULL_PACKET).isEqualTo(fileConcealed);
  }

  @Test
  void theWebOutputCarriesOnWhenTheOnlyOtherFails() throws IOException {
    file.broken = true;

    play(When.AUTO);

    assertThat(web.written).hasSize(1);
  }

  @ParameterizedTest
  @CsvSource({"ALWAYS, true", "AUTO, true", "NEVER, false"})
  void aLiveEncoderIsToldWhetherItsStreamIsConcealed(When when, boolean told) throws Rejection {
    Wire wire = Wire.plain();
    Receiver receiver = new Receiver(ReceiverSettings.DEFAULT, wire, 1, 0);
    new ConcealmentSwitch(when, receiver, file, Output::ungated).close();
    Stamp steered = new Stamp(0, 0, false, true, Stamp.NO_PANEL, 0);
    InetSocketAddress sender = new InetSocketAddress(InetAddress.getLoopbackAddress(), 5000);
    List<Message> answers = new ArrayList<>();

    for (int id = 0; id < 10; id++) {
      Poll rollCall = new Poll(id, 0, 0, 0, 0, new Poll.Thinning(1, 1, 1, true));
      Beacon beacon =
          new Beacon(7, id * 100_000, 0, 300, true, false, rollCall, false, false, steered);
      receiver.handleDatagram(
          wire.encode(new Downstream.Heartbeat(beacon)), sender, id * 100_000_000L);
      receiver.handleWake(id * 100_000_000L + 50_000_000);
      for (Datagram out = receiver.pollDatagram(); out != null; out = receiver.pollDatagram()) {
        answers.add(wire.decode(out.bytes()));
      }
    }

    assertThat(Iterables.filter(answers, Report.class))
        .extracting(Report::conceals)
        .containsOnly(told);
  }

  private void play(When when) throws IOException {
    Receiver receiver = new Receiver(ReceiverSettings.DEFAULT, Wire.plain(), 1, 0);
    ConcealmentSwitch sink =
        new ConcealmentSwitch(
            when, receiver, new CombinedOutput(List.of(web, file)), Output::ungated);
    sink.accept(new PlayoutEvent.SessionStart(false));
    sink.accept(new PlayoutEvent.Play(new Packet(0, 0, NULL_PACKET)));
    sink.accept(new PlayoutEvent.SessionStart(false));
  }

  private static final class Recording implements Output {
    final List<byte[]> written = new ArrayList<>();
    final boolean forBrowsers;
    boolean broken;

    Recording(boolean forBrowsers) {
      this.forBrowsers = forBrowsers;
    }

    @Override
    public void write(byte[] payload) throws IOException {
      if (broken) {
        throw new IOException("the disk is full");
      }
      written.add(payload);
    }

    @Override
    public boolean isForBrowsers() {
      return forBrowsers;
    }

    @Override
    public void close() {}
  }
}
