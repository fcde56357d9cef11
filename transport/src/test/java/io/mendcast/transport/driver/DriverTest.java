package io.mendcast.transport.driver;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.sun.management.ThreadMXBean;
import io.mendcast.protocol.engine.Datagram;
import io.mendcast.protocol.engine.PlayoutEvent;
import io.mendcast.protocol.message.Packet;
import io.mendcast.transport.socket.NetworkThread;
import io.mendcast.transport.socket.SystemClock;
import io.mendcast.transport.socket.UdpSocket;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.lang.management.ManagementFactory;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.NetworkInterface;
import java.time.Duration;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

class DriverTest {
  private static final Duration LONG_ENOUGH = Duration.ofSeconds(30);
  private static final InetSocketAddress ANY_PORT =
      new InetSocketAddress(InetAddress.getLoopbackAddress(), 0);

  private final NetworkThread network = NetworkThread.start();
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
    for (UdpSocket socket : Arrays.asList(first, network.join(group, loopback))) {
      ReceiverDriver.start(new Echo(), socket, network.bind(ANY_PORT), into(heard), false);
    }
    Caller caller = new Caller(group, 2);
    SenderDriver sender = SenderDriver.start(caller, network.bind(ANY_PORT, loopback));

    sender.inlet().write("hello".getBytes(UTF_8), 0, 5);

    assertThat(sender.await(LONG_ENOUGH)).isTrue();
    network.close();
    assertThat(heard.toString(UTF_8)).isEqualTo("hellohello");
  }

  @Test
  void whatComesToAReceiversReportPortIsNotTakenForTheGroups() throws Exception {
    Stub engine =
        new Stub() {
          @Override
          public void handleDatagram(byte[] datagram, InetSocketAddress from, long nowNanos) {
            throw new AssertionError("taken for the group's");
          }

          @Override
          public void handleReply(byte[] datagram, InetSocketAddress from, long nowNanos) {
            finished = true;
          }
        };
    UdpSocket group = network.join(new InetSocketAddress("239.255.77.1", 0), loopback);
    UdpSocket reports = network.bind(ANY_PORT);
    ReceiverDriver driver = ReceiverDriver.start(engine, group, reports, event -> {}, true);

    UdpSocket stranger = network.bind(ANY_PORT);
    stranger.send(new byte[1], reports.localAddress());
    stranger.flush();

    assertThat(driver.await(LONG_ENOUGH)).isTrue();
  }

  @Test
  void anEngineThatIsClosedGetsItsGoodbyeOut() throws Exception {
    UdpSocket upstream = network.bind(ANY_PORT);
    CompletableFuture<byte[]> heard = new CompletableFuture<>();
    upstream.listen((bytes, from) -> heard.complete(bytes.clone()), () -> {});
    Stub leaving =
        new Stub() {
          @Override
          public void handleStop() {
            outbox.add(new Datagram(new byte[] {7}, upstream.localAddress()));
          }
        };

    ProxyDriver.start(leaving, network.bind(ANY_PORT)).close();

    assertThat(heard.get(LONG_ENOUGH.toSeconds(), TimeUnit.SECONDS)).containsExactly(7);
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
    driver.inlet().write(new byte[1], 0, 1);
    assertThat(driver.await(LONG_ENOUGH)).isTrue();
  }

  @Test
  void anEarlierWakeUpReplacesALaterOne() throws Exception {
    Stub sleeper =
        new Stub() {
          private long dueNanos = SystemClock.nowNanos() + Duration.ofHours(1).toNanos();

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
    driver.inlet().end();
    assertThat(driver.await(LONG_ENOUGH)).isTrue();
  }

  @Test
  void aDatagramWakesAReceiverWhoseWakeUpIsDueButCanWait() throws Exception {
    Stub patient =
        new Stub() {
          private long dueNanos = NEVER;

          @Override
          public void handleDatagram(byte[] datagram, InetSocketAddress from, long nowNanos) {
            dueNanos = nowNanos;
          }

          @Override
          public void handleWake(long nowNanos) {
            finished = nowNanos >= dueNanos;
          }

          @Override
          public long nextWakeNanos() {
            return dueNanos;
          }

          @Override
          public long latestWakeNanos() {
            return NEVER;
          }
        };
    UdpSocket group = network.bind(ANY_PORT);
    UdpSocket reports = network.bind(ANY_PORT);
    ReceiverDriver driver = ReceiverDriver.start(patient, group, reports, event -> {}, true);

    reports.send(new byte[1], group.localAddress());
    reports.flush();

    assertThat(driver.await(LONG_ENOUGH)).isTrue();
  }

  @Test
  void anInputsDatagramsReachTheEngineThroughItsFilter() throws Exception {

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
    driver
        .inlet()
        .readFrom(
            input,
            (datagram, from, now, stream) -> stream.accept(datagram, 1, datagram.length - 1));

    UdpSocket source = network.bind(ANY_PORT);
    source.send(new byte[] {1, 2}, new byte[] {3}, input.localAddress());
    source.flush();

    assertThat(driver.await(LONG_ENOUGH)).isTrue();
    assertThat(read.toByteArray()).containsExactly(2, 3);
  }

  @Test
  void aFilterIsWokenWhenItAsksAndPassesOnItsLastBytesBeforeTheEnd() throws Exception {
    BlockingQueue<Integer> read = new LinkedBlockingQueue<>();
    Stub reader =
        new Stub() {
          @Override
          public void handleInput(byte[] bytes, int offset, int length, long nowNanos) {
            read.add(length);
          }
        };
    UdpSocket input = network.bind(ANY_PORT);
    SenderDriver driver = SenderDriver.start(reader, network.bind(ANY_PORT));
    driver
        .inlet()
        .readFrom(
            input,
            new InputFilter() {
              private long dueNanos = Long.MAX_VALUE;

              @Override
              public void handleDatagram(
                  byte[] bytes, InetSocketAddress from, long now, Sink stream) {
                dueNanos = now + 1_000_000;
              }

              @Override
              public long nextWakeNanos() {
                return dueNanos;
              }

              @Override
              public void handleWake(long nowNanos, Sink stream) {
                if (dueNanos <= nowNanos) {
                  dueNanos = Long.MAX_VALUE;
                  stream.accept(new byte[1], 0, 1);
                }
              }

              @Override
              public void handleEnd(long nowNanos, Sink stream) {
                stream.accept(new byte[2], 0, 2);
              }
            });

    input.send(new byte[1], input.localAddress());
    input.flush();
    assertThat(read.poll(LONG_ENOUGH.toSeconds(), TimeUnit.SECONDS)).isEqualTo(1);
    driver.inlet().end();
    assertThat(read.poll(LONG_ENOUGH.toSeconds(), TimeUnit.SECONDS)).isEqualTo(2);
  }

  @Test
  void aBacklogOfDatagramsIsReadWithNoneOverwritten() throws Exception {
    UdpSocket socket = network.bind(ANY_PORT);
    UdpSocket backlog = network.bind(ANY_PORT);
    byte[] sent = new byte[100];
    for (byte i = 0; i < sent.length; i++) {
      sent[i] = i;
      backlog.send(new byte[] {i}, socket.localAddress());
      backlog.flush();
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
  void datagramsOfOneStepKeepTheirOrderWhateverTheirNumberAndSize() throws Exception {
    List<Integer> sizes = List.of(10, 5000, 11, 12, 13, 14, 15, 16, 17, 18);
    BlockingQueue<Integer> heard = new LinkedBlockingQueue<>();
    UdpSocket to = network.bind(ANY_PORT);
    to.listen((datagram, from) -> heard.add(datagram.length), () -> {});
    UdpSocket from = network.bind(ANY_PORT);

    for (List<Integer> step : List.of(sizes, sizes.subList(2, sizes.size()), List.of(1))) {
      from.thread()
          .execute(
              () -> {
                step.forEach(size -> from.send(new byte[size], to.localAddress()));
                from.flush();
              });
      for (int size : step) {
        assertThat(heard.poll(LONG_ENOUGH.toSeconds(), TimeUnit.SECONDS)).isEqualTo(size);
      }
    }
  }

  @Test
  void aFlushPutsOutWhatIsNotYetDueUpToTheFirstGap() throws Exception {
    long dueNanos = SystemClock.nowNanos() + Duration.ofSeconds(25).toNanos();
    Stub holder =
        new Stub() {
          @Override
          public void handleWake(long nowNanos) {
            if (nowNanos >= dueNanos) {
              output.addAll(
                  List.of(
                      new PlayoutEvent.SessionStart(false),
                      play(1),
                      play(2),
                      new PlayoutEvent.Gap(1, 0),
                      play(4)));
            }
          }

          @Override
          public long nextWakeNanos() {
            return dueNanos;
          }
        };
    ByteArrayOutputStream heard = new ByteArrayOutputStream();
    ReceiverDriver driver =
        ReceiverDriver.start(
            holder, network.bind(ANY_PORT), network.bind(ANY_PORT), into(heard), false);

    driver.flushAndStop();

    assertThat(driver.await(LONG_ENOUGH)).isTrue();
    assertThat(heard.toByteArray()).containsExactly(1, 2);
  }

  @Test
  void aSenderThatIsNeverWrittenToMakesNoBufferForIt() throws Exception {
    ThreadMXBean threads = ManagementFactory.getPlatformMXBean(ThreadMXBean.class);
    // The first start loads classes, which allocates too.
    SenderDriver.start(new Stub(), network.bind(ANY_PORT));
    UdpSocket socket = network.bind(ANY_PORT);

    long before = threads.getCurrentThreadAllocatedBytes();
    SenderDriver.start(new Stub(), socket);

    assertThat(threads.getCurrentThreadAllocatedBytes() - before).isLessThan(Inlet.BATCH_BYTES);
  }

  @Test
  void aWriteLargerThanAllBuffersArrivesWholeAndInOrder() throws Exception {
    byte[] written = new byte[100 * Inlet.BATCH_BYTES + 1];
    new Random(1).nextBytes(written);
    ByteArrayOutputStream read = new ByteArrayOutputStream();
    Stub reader =
        new Stub() {
          @Override
          public void handleInput(byte[] bytes, int offset, int length, long nowNanos) {
            read.write(bytes, offset, length);
            finished = read.size() == written.length;
          }
        };
    SenderDriver driver = SenderDriver.start(reader, network.bind(ANY_PORT));

    driver.inlet().write(written, 0, written.length);

    assertThat(driver.await(LONG_ENOUGH)).isTrue();
    assertThat(Arrays.mismatch(read.toByteArray(), written)).isEqualTo(-1);
  }

  @Test
  void aBacklogOfInputDoesNotKeepTheEngineFromItsWakeUps() throws Exception {
    StringBuilder calls = new StringBuilder();
    Stub busy =
        new Stub() {
          private long dueNanos = NEVER;

          @Override
          public void handleInput(byte[] bytes, int offset, int length, long nowNanos) {
            calls.append(" input");
            dueNanos = nowNanos;
          }

          @Override
          public void handleWake(long nowNanos) {
            calls.append(dueNanos == NEVER ? "" : " wake");
            dueNanos = NEVER;
          }

          @Override
          public void handleEndOfInput(long nowNanos) {
            finished = true;
          }

          @Override
          public long nextWakeNanos() {
            return dueNanos;
          }
        };
    SenderDriver driver = SenderDriver.start(busy, network.bind(ANY_PORT));
    Semaphore allWritten = new Semaphore(0);
    driver.tell(allWritten::acquireUninterruptibly);

    driver.inlet().write(new byte[3 * Inlet.BATCH_BYTES], 0, 3 * Inlet.BATCH_BYTES);
    driver.inlet().end();
    allWritten.release();

    assertThat(driver.await(LONG_ENOUGH)).isTrue();
    assertThat(calls).hasToString(" input wake".repeat(3));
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

  private static PlayoutEvent play(int number) {
    return new PlayoutEvent.Play(new Packet(number, 0, new byte[] {(byte) number}));
  }

  private static PlayoutSink into(ByteArrayOutputStream heard) {
    return event -> {
      if (event instanceof PlayoutEvent.Play play) {
        heard.writeBytes(play.packet().payload());
      }
    };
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
      output.add(new PlayoutEvent.Play(new Packet(0, 0, datagram.clone())));
      outbox.add(new Datagram(datagram.clone(), from));
    }
  }
}
