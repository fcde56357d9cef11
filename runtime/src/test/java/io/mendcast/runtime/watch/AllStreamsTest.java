package io.mendcast.runtime.watch;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.io.Closer;
import io.mendcast.discovery.Announcement;
import io.mendcast.discovery.Announcer;
import io.mendcast.discovery.FoundStream;
import io.mendcast.discovery.Search;
import io.mendcast.discovery.StreamName;
import io.mendcast.receiver.ReceiverSettings;
import io.mendcast.runtime.channel.ChannelRunner.State;
import io.mendcast.runtime.channel.ReceiverChannel;
import io.mendcast.runtime.diagnosis.Cause;
import io.mendcast.runtime.diagnosis.Journal;
import io.mendcast.runtime.keys.WireFactory;
import io.mendcast.runtime.lineup.ListedChannel;
import io.mendcast.runtime.output.ConcealmentSwitch;
import io.mendcast.runtime.output.Output;
import io.mendcast.text.Failure;
import io.mendcast.transport.endpoint.Endpoint;
import io.mendcast.transport.endpoint.GroupSettings;
import io.mendcast.transport.endpoint.Interfaces;
import io.mendcast.transport.http.AllowedOrigins;
import io.mendcast.transport.socket.Addresses;
import io.mendcast.transport.socket.Link;
import java.io.IOException;
import java.io.InputStream;
import java.net.InetSocketAddress;
import java.net.Proxy;
import java.net.URI;
import java.time.Duration;
import java.util.List;
import java.util.UUID;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Predicate;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

/** The streams are announced on the loopback interface, and nobody sends them. */
@Timeout(60)
@SuppressWarnings("try") // Players are only held open.
class AllStreamsTest {
  private final Closer closer = Closer.create();
  private final String sender = UUID.randomUUID().toString();
  private final InetSocketAddress site = Addresses.freeOnLoopback();
  private final AtomicInteger receiversMade = new AtomicInteger();
  private final AllStreams all =
      new AllStreams("", this::setup, new Journal(), new AllStreams.Limits(2, 1));
  private volatile int failures;

  AllStreamsTest() throws IOException {}

  @AfterEach
  void close() throws IOException {
    all.stop();
    assertThat(all.ended()).succeedsWithin(Duration.ofMinutes(1));
    closer.close();
  }

  @Test
  void listsJoinNothingAndBothLimitsAreSaid() throws Exception {
    all.start();
    announce("a", false);
    announce("b", false);
    await(listed -> listed.size() == 2);
    for (String path : List.of("/", "/a/", "/channels.json", "/channels.m3u", "/a/live.m3u")) {
      get(path).close();
    }
    announce("c", false);
    await(listed -> listed.get(0).findings().toString().contains("lists only the first 2"));
    assertThat(receiversMade).hasValue(0);

    InputStream first = get("/a/live.ts");
    await(listed -> listed.get(0).state() == State.RUNNING);
    try (InputStream second = get("/b/live.ts")) {
      await(listed -> listed.get(1).findings().toString().contains("joins at most 1"));
      assertThat(receiversMade).hasValue(1);
      first.close();
      await(listed -> listed.get(1).state() == State.RUNNING);
      assertThat(all.listed().get(0).state()).isEqualTo(State.IDLE);
    }
  }

  @Test
  void aMissingKeyIsAProblemOnlyOnceSomeoneWantsTheStream() throws Exception {
    all.start();
    announce("a", true);
    await(listed -> listed.get(0).name().equals(sender + " / a"));
    assertThat(all.listed().get(0).findings().get(0).cause()).isEqualTo(Cause.IDLE);

    try (InputStream player = get("/a/live.ts")) {
      await(listed -> listed.get(0).findings().get(0).cause() == Cause.WRONG_KEY);
    }
    assertThat(receiversMade).hasValue(0);
  }

  @Test
  void aReceiverThatFailsIsTriedAgainForItsPlayer() throws Exception {
    failures = 1;
    all.start();
    announce("a", false);
    await(listed -> listed.get(0).name().equals(sender + " / a"));

    try (InputStream player = get("/a/live.ts")) {
      await(listed -> listed.get(0).state() == State.RUNNING);
    }
    assertThat(receiversMade).hasValue(2);
  }

  private AllStreams.Setup setup() {
    return new AllStreams.Setup(
        () -> Search.on("127.0.0.1"),
        sender,
        new Endpoint.Web(site, ""),
        AllowedOrigins.NONE,
        null,
        null,
        this::receiver,
        () -> {});
  }

  private ReceiverChannel receiver(FoundStream stream, WireFactory wires, Output.Opener output) {
    if (receiversMade.incrementAndGet() <= failures) {
      throw Failure.atRunTime("it broke");
    }
    return new ReceiverChannel(
        new ReceiverChannel.Setup(
            new GroupSettings(stream.announcement().group(), stream.via(), null, 1, 0),
            ReceiverSettings.DEFAULT,
            null,
            output,
            Output::ungated,
            ConcealmentSwitch.When.NEVER,
            false,
            wires,
            () -> {}));
  }

  private void announce(String channel, boolean keyNeeded) throws IOException {
    StreamName name = new StreamName(sender, channel);
    Announcement announcement = new Announcement(name, name.defaultGroup(), null, keyNeeded);
    closer.register(Announcer.start(announcement, Link.on(Interfaces.loopback())));
  }

  private void await(Predicate<List<ListedChannel>> wanted) throws InterruptedException {
    while (!wanted.test(all.listed())) {
      Thread.sleep(20);
    }
  }

  private InputStream get(String path) throws IOException {
    URI uri = URI.create("http://" + Addresses.format(site) + path);
    return uri.toURL().openConnection(Proxy.NO_PROXY).getInputStream();
  }
}
