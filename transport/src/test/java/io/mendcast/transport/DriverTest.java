package io.mendcast.transport;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.mendcast.protocol.engine.Datagram;
import io.mendcast.protocol.engine.ReceivingEngine;
import io.mendcast.protocol.engine.SendingEngine;
import io.mendcast.protocol.message.Packet;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.NetworkInterface;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.HashSet;
import java.util.Queue;
import java.util.Set;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

class DriverTest {
  private static final Duration LONG_ENOUGH = Duration.ofSeconds(30);
  private static final InetSocketAddress ANY_PORT =
      new InetSocketAddress(InetAddress.getLoopbackAddress(), 0);

  private final Network network = Network.start();
  private final NetworkInterface loopback =
      NetworkInterface.getByInetAddress(ANY_PORT.getAddress());

  DriverTest() throws IOException, InterruptedException {}

  @AfterEach
  void close() {
    network.close();
  }

  @Test
  void receiversOnOneHostHearTheGroupAndAnswerFromPortsOfTheirOwn() throws Exception {
    UdpSocket first = network.join(new InetSocketAddress("239.255.77.1", 0), loopback);
    InetSocketAddress group = new InetSocketAddress("239.255.77.1", first.localAddress().getPort());
    ByteArrayOutputStream heard = new ByteArrayOutputStream();
    Output output = Output.stream(heard, "memory");
    for (UdpSocket socket : Arrays.asList(first, network.join(group, loopback))) {
      ReceiverDriver.start(new Echo(), socket, network.bind(ANY_PORT), output, false);
    }
    Caller caller = new Caller(group, 2);
    SenderDriver sender = SenderDriver.start(caller, network.bind(ANY_PORT, loopback));

    sender.write("hello".getBytes(UTF_8), 0, 5);

    assertThat(sender.await(LONG_ENOUGH)).isTrue();
    network.close();
    output.close();
    assertThat(heard.toString(UTF_8)).isEqualTo("hellohello");
  }

  @Test
  void anEngineThatAlwaysWantsWakingStillGetsItsDatagrams() throws Exception {
    UdpSocket socket = network.bind(ANY_PORT);
    Caller busy =
        new Caller(socket.localAddress(), 1) {
          @Override
          public long nextWakeNanos() {
            return 0;
          }
        };
    SenderDriver driver = SenderDriver.start(busy, socket);
    driver.write(new byte[1], 0, 1);
    assertThat(driver.await(LONG_ENOUGH)).isTrue();
  }

  @Test
  void anEarlierWakeUpReplacesALaterOne() throws Exception {
    Stub sleeper =
        new Stub() {
          private long dueNanos = Network.nowNanos() + Duration.ofHours(1).toNanos();

          @Override
          public void handleEndOfInput(long nowNanos) {
            dueNanos = nowNanos + 1_000_000;
          }

          @Override
          public void handleWake(long nowNanos) {
            finished = nowNanos >= dueNanos;
          }

          @Override
          public long nextWakeNanos() {
            return dueNanos;
          }
        };
    SenderDriver driver = SenderDriver.start(sleeper, network.bind(ANY_PORT));
    driver.endInput();
    assertThat(driver.await(LONG_ENOUGH)).isTrue();
  }

  @Test
  void rtpOutputIsReadBackAsTheSameStream() throws Exception {
    byte[] ts = new byte[188];
    ts[0] = 0x47;
    ByteArrayOutputStream read = new ByteArrayOutputStream();
    Stub reader =
        new Stub() {
          @Override
          public void handleInput(byte[] bytes, int offset, int length, long nowNanos) {
            read.write(bytes, offset, length);
            finished = true;
          }
        };
    UdpSocket input = network.bind(ANY_PORT);
    SenderDriver driver = SenderDriver.start(reader, network.bind(ANY_PORT));
    driver.readFrom(input);

    Output.rtp(network.bind(ANY_PORT), input.localAddress()).write(new Packet(0, 0, ts));

    assertThat(driver.await(LONG_ENOUGH)).isTrue();
    assertThat(read.toByteArray()).isEqualTo(ts);
  }

  @Test
  void aBacklogOfDatagramsIsReadWithNoneOverwritten() throws Exception {
    UdpSocket socket = network.bind(ANY_PORT);
    Output backlog = Output.udp(network.bind(ANY_PORT), socket.localAddress());
    byte[] sent = new byte[100];
    for (byte i = 0; i < sent.length; i++) {
      sent[i] = i;
      backlog.write(new Packet(0, 0, new byte[] {i}));
    }
    ByteArrayOutputStream read = new ByteArrayOutputStream();
    Stub reader =
        new Stub() {
          @Override
          public void handleDatagram(byte[] datagram, InetSocketAddress from, long nowNanos) {
            read.writeBytes(datagram);
            finished = read.size() == sent.length;
          }
        };

    assertThat(SenderDriver.start(reader, socket).await(LONG_ENOUGH)).isTrue();
    assertThat(read.toByteArray()).isEqualTo(sent);
  }

  @Test
  void aFlushPutsOutWhatIsNotYetDueUpToTheFirstGap() throws Exception {
    long dueNanos = Network.nowNanos() + Duration.ofSeconds(25).toNanos();
    Stub holder =
        new Stub() {
          @Override
          public void handleWake(long nowNanos) {
            if (nowNanos >= dueNanos) {
              for (byte sequence : new byte[] {1, 2, 4}) {
                output.add(new Packet(sequence, 0, new byte[] {sequence}));
              }
            }
          }

          @Override
          public long nextWakeNanos() {
            return dueNanos;
          }
        };
    ByteArrayOutputStream heard = new ByteArrayOutputStream();
    try (Output output = Output.stream(heard, "memory")) {
      ReceiverDriver driver =
          ReceiverDriver.start(
              holder, network.bind(ANY_PORT), network.bind(ANY_PORT), output, false);
      driver.flushAndStop();
      assertThat(driver.await(LONG_ENOUGH)).isTrue();
    }
    assertThat(heard.toByteArray()).containsExactly(1, 2);
  }

  @Test
  void aBugInTheEngineEndsTheRun() throws Exception {
    Stub broken =
        new Stub() {
          @Override
          public void handleWake(long nowNanos) {
            throw new ArithmeticException();
          }
        };
    SenderDriver driver = SenderDriver.start(broken, network.bind(ANY_PORT));
    assertThatThrownBy(() -> driver.await(LONG_ENOUGH))
        .hasCauseInstanceOf(ArithmeticException.class);
  }

  private static class Stub implements SendingEngine, ReceivingEngine {
    final Queue<Datagram> outbox = new ArrayDeque<>();
    final Queue<Packet> output = new ArrayDeque<>();
    boolean finished;

    @Override
    public void handleInput(byte[] bytes, int offset, int length, long nowNanos) {}

    @Override
    public void handleEndOfInput(long nowNanos) {}

    @Override
    public void handleDatagram(byte[] datagram, InetSocketAddress from, long nowNanos) {}

    @Override
    public void handleWake(long nowNanos) {}

    @Override
    public Datagram pollDatagram() {
      return outbox.poll();
    }

    @Override
    public Packet pollOutput() {
      return output.poll();
    }

    @Override
    public long nextWakeNanos() {
      return NEVER;
    }

    @Override
    public boolean isFinished() {
      return finished;
    }
  }

  /** Sends its input on, and finishes when enough different sockets have answered. */
  private static class Caller extends Stub {
    private final InetSocketAddress to;
    private final int awaited;
    private final Set<InetSocketAddress> answered = new HashSet<>();

    Caller(InetSocketAddress to, int awaited) {
      this.to = to;
      this.awaited = awaited;
    }

    @Override
    public void handleInput(byte[] bytes, int offset, int length, long nowNanos) {
      outbox.add(new Datagram(Arrays.copyOfRange(bytes, offset, offset + length), to));
    }

    @Override
    public void handleDatagram(byte[] datagram, InetSocketAddress from, long nowNanos) {
      answered.add(from);
      finished = answered.size() == awaited;
    }
  }

  private static final class Echo extends Stub {
    @Override
    public void handleDatagram(byte[] datagram, InetSocketAddress from, long nowNanos) {
      output.add(new Packet(0, 0, datagram.clone()));
      outbox.add(new Datagram(datagram.clone(), from));
    }
  }
}
