package io.mendcast.cli;

import static java.util.Objects.requireNonNull;

import io.mendcast.codec.ts.Pacer;
import io.mendcast.protocol.wire.Wire;
import io.mendcast.sender.Sender;
import io.mendcast.sender.settings.SenderSettings;
import io.mendcast.simulator.Clip;
import io.mendcast.simulator.ReceivedClip;
import io.mendcast.transport.Driver;
import io.mendcast.transport.Network;
import io.mendcast.transport.Output;
import io.mendcast.transport.ReceiverDriver;
import io.mendcast.transport.SenderDriver;
import io.mendcast.transport.UdpSocket;
import java.io.ByteArrayInputStream;
import java.io.Closeable;
import java.io.IOException;
import java.io.OutputStream;
import java.net.InetSocketAddress;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.ThreadLocalRandom;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** One sender and its lossy receivers, on a real group of their own on the loopback interface. */
final class DemoRun implements Closeable {
  private final Network network;
  private final List<Driver> drivers = new ArrayList<>();
  private final List<Output> outputs = new ArrayList<>();
  private final List<Path> received = new ArrayList<>();
  private final List<Input> inputs = new ArrayList<>();
  private final PacedInput.AtEnd atEnd;
  private @Nullable Sender engine;

  /** A run that loops keeps nothing of what its receivers put out. */
  DemoRun(Network network, PacedInput.AtEnd atEnd) {
    this.network = network;
    this.atEnd = atEnd;
  }

  /** Starts the receivers, and then sends the clip in real time. */
  void start(
      byte[] clip,
      Function<InetSocketAddress, SenderSettings> settingsFor,
      int receivers,
      double loss)
      throws IOException, InterruptedException {
    Interfaces.Choice loopback = Interfaces.loopback();
    // The first receiver gets a free port, so that demos side by side do not hear each other.
    String host = "239.255.77." + ThreadLocalRandom.current().nextInt(1, 255);
    InetSocketAddress group = new InetSocketAddress(host, 0);
    for (int i = 0; i < receivers; i++) {
      UdpSocket stream = network.join(group, loopback.nic());
      group = new InetSocketAddress(host, stream.localAddress().getPort());
      outputs.add(openOutput());
      LossyReceiver receiver = new LossyReceiver(loss, i + 1, Network.nowNanos());
      UdpSocket reports = network.bind(loopback.anyPort(group));
      drivers.add(ReceiverDriver.start(receiver, stream, reports, outputs.get(i), true));
    }

    engine = new Sender(settingsFor.apply(group), Wire.plain(), 0);
    SenderDriver sender =
        SenderDriver.start(engine, network.bind(loopback.anyPort(group), loopback.nic()));
    drivers.add(sender);
    Source source =
        new Source("the clip", Source.Kind.STORED, () -> new ByteArrayInputStream(clip));
    Input input = PacedInput.open(source, atEnd, Pacer.FALLBACK_RATE);
    inputs.add(input);
    input.feed(sender);
  }

  Sender sender() {
    return requireNonNull(engine);
  }

  /** Returns the sender's driver. */
  Driver driver() {
    return drivers.get(drivers.size() - 1);
  }

  boolean isFinished() throws IOException, InterruptedException {
    for (Driver driver : drivers) {
      if (!driver.await(Duration.ZERO)) {
        return false;
      }
    }
    return true;
  }

  /** Returns what each receiver has put out, which is complete once the run is closed. */
  List<ReceivedClip> pictures(Clip clip) throws IOException {
    List<ReceivedClip> pictures = new ArrayList<>();
    for (Path file : received) {
      pictures.add(ReceivedClip.of(clip, Files.readAllBytes(file)));
    }
    return pictures;
  }

  @Override
  public void close() throws IOException {
    inputs.forEach(Input::close);
    network.close();
    for (Output output : outputs) {
      output.close();
    }
  }

  private Output openOutput() throws IOException {
    if (atEnd == PacedInput.AtEnd.LOOP) {
      return Output.stream(OutputStream.nullOutputStream(), "nowhere");
    }
    // On the heap, all these outputs would make for long pauses of the garbage collector.
    Path file = Files.createTempFile("mendcast-demo", ".ts");
    file.toFile().deleteOnExit();
    received.add(file);
    return Output.stream(Files.newOutputStream(file), file.toString());
  }
}
