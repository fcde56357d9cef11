package io.mendcast.input;

import io.mendcast.codec.multiplex.ProgramChoice;
import io.mendcast.input.feed.BackupFeed;
import io.mendcast.input.feed.Feed;
import io.mendcast.input.feed.KeptFeed;
import io.mendcast.input.feed.ProgramFeed;
import io.mendcast.input.feed.SharedFeed;
import io.mendcast.input.udp.RtcpSettings;
import io.mendcast.text.Secrets;
import io.mendcast.transport.driver.Inlet;
import io.mendcast.transport.endpoint.Endpoint;
import io.mendcast.transport.endpoint.GroupSockets;
import io.mendcast.transport.socket.Addresses;
import java.io.IOException;
import java.io.InputStream;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Puts an input together from its settings, for one run of a channel. */
final class InputOpening {
  private final InputSettings settings;
  private final GroupSockets sockets;
  private final boolean anyVideo;
  private volatile @Nullable Inlet inlet;

  /** With {@code anyVideo}, the stream goes to a decoder, and no kind of video need be refused. */
  InputOpening(InputSettings settings, GroupSockets sockets, boolean anyVideo) {
    this.settings = settings;
    this.sockets = sockets;
    this.anyVideo = anyVideo;
  }

  Input open() throws IOException, InterruptedException {
    // Sharing costs two threads. The system itself shares a group among its sockets.
    if (settings.isWhole()
        && settings.endpoint() instanceof Endpoint.Udp udp
        && (settings.alone() || isGroup(udp))) {
      return bind(sockets, udp, settings);
    }
    Endpoint backup = settings.backup();
    Feed feed = backup == null ? feedOf(settings) : withBackup(settings.ofBackup(backup));
    return new FeedInput(feed, started -> inlet = started);
  }

  private Feed withBackup(InputSettings backup) throws IOException, InterruptedException {
    KeptFeed main = kept(settings);
    try {
      return new BackupFeed(main, kept(backup), anyVideo);
    } catch (IOException | InterruptedException | RuntimeException e) {
      main.close();
      throw e;
    }
  }

  private KeptFeed kept(InputSettings input) throws IOException, InterruptedException {
    String name = "standard input";
    KeptFeed.Kind kind = KeptFeed.Kind.ONCE;
    if (input.endpoint() instanceof Endpoint.Udp udp) {
      name = "udp://" + Addresses.format(udp.address());
      kind = KeptFeed.Kind.AGAIN;
    } else if (input.endpoint() instanceof Endpoint.Url url) {
      name = Secrets.hideUrl(url.url());
      kind = KeptFeed.Kind.SERVER;
    } else if (input.endpoint() instanceof Endpoint.File file) {
      StreamSource source = StreamSource.fileOrSdp(file.path());
      name = source.name();
      kind =
          switch (source.kind()) {
            case STORED, FFMPEG -> KeptFeed.Kind.ONCE;
            case PIPE -> KeptFeed.Kind.AGAIN;
            case NETWORK -> KeptFeed.Kind.SERVER;
          };
    }
    return KeptFeed.open(name, kind, () -> feedOf(input));
  }

  private Feed feedOf(InputSettings input) throws IOException, InterruptedException {
    Feed whole = wholeFeedOf(input);
    return input.program() == null ? whole : new ProgramFeed(whole, input.program());
  }

  private Feed wholeFeedOf(InputSettings input) throws IOException, InterruptedException {
    if (input.endpoint() instanceof Endpoint.Udp udp) {
      return SharedFeed.open(
          keyOf(udp, input),
          SharedFeed.Kind.DATAGRAMS,
          () ->
              UdpFeed.open(
                  network -> bind(new GroupSockets(network, input.group()), udp, input),
                  this::keyFrameRequests));
    }
    if (input.endpoint() instanceof Endpoint.Url url) {
      return sharedUnlessAlone(
          List.of(url, input.loop(), input.remote()),
          () -> paced(StreamSource.url(url.url(), input.remote()), input));
    }
    if (input.endpoint() instanceof Endpoint.File file) {
      return feedOf(file, input);
    }
    // It cannot be opened again, so it must outlast a channel that fails and is tried again.
    return SharedFeed.open(
        input.endpoint(),
        SharedFeed.Kind.STANDARD_INPUT,
        () -> paced(StreamSource.standardInput(), input));
  }

  /** Each channel plays a recording from its start, whenever the channel starts. */
  private Feed feedOf(Endpoint.File file, InputSettings input)
      throws IOException, InterruptedException {
    StreamSource source = StreamSource.fileOrSdp(file.path());
    if (source.kind() == StreamSource.Kind.PIPE || source.kind() == StreamSource.Kind.NETWORK) {
      // The link of a shell's <(command) leads to no path.
      Object key = file.path().toAbsolutePath().normalize();
      return sharedUnlessAlone(key, () -> paced(source, input));
    }
    ProgramChoice program = input.program();
    if (program != null && source.kind() == StreamSource.Kind.STORED) {
      try (InputStream in = source.opener().open()) {
        ProgramFeed.requireIn(in, source.name(), program);
      }
    }
    return paced(source, input);
  }

  private Feed sharedUnlessAlone(Object key, Feed.Opener opener)
      throws IOException, InterruptedException {
    return settings.alone() ? opener.open() : SharedFeed.open(key, SharedFeed.Kind.READ, opener);
  }

  private Feed paced(StreamSource source, InputSettings input)
      throws IOException, InterruptedException {
    if (anyVideo) {
      source.opener().convertVideo();
    }
    PacedInput.AtEnd atEnd = input.loop() ? PacedInput.AtEnd.LOOP : PacedInput.AtEnd.STOP;
    return PacedInput.open(source, atEnd, input.fallbackRate(), input.program());
  }

  private static UdpInput bind(GroupSockets on, Endpoint.Udp udp, InputSettings input)
      throws IOException {
    return new UdpInput(on.endpoints().bindInput(udp, input.interfaceName()), udp, input.rtcp());
  }

  private Object keyOf(Endpoint.Udp udp, InputSettings input) throws IOException {
    RtcpSettings rtcp = input.rtcp();
    if (rtcp != null && rtcp.pli()) {
      return this; // Its requests for key frames are one channel's.
    }
    String via = Objects.requireNonNullElse(input.interfaceName(), sockets.via().nic().getName());
    return List.of(
        udp.address(), udp.options(), isGroup(udp) ? via : "", Optional.ofNullable(rtcp));
  }

  private long keyFrameRequests() {
    Inlet started = inlet;
    return started == null ? 0 : started.sender().guidance().keyFrameRequests();
  }

  private static boolean isGroup(Endpoint.Udp udp) {
    return udp.address().getAddress().isMulticastAddress();
  }
}
