package io.mendcast.runtime.watch;

import io.mendcast.discovery.Announcement;
import io.mendcast.discovery.FoundStream;
import io.mendcast.receiver.ReceiverSettings;
import io.mendcast.runtime.channel.ChannelRunner;
import io.mendcast.runtime.channel.ReceiverChannel;
import io.mendcast.runtime.channel.TotalsSink;
import io.mendcast.runtime.keys.WireFactory;
import io.mendcast.runtime.output.ConcealmentSwitch;
import io.mendcast.runtime.output.KeyFrameGate;
import io.mendcast.runtime.output.Output;
import io.mendcast.runtime.output.OutputSettings;
import io.mendcast.transport.endpoint.Endpoint;
import io.mendcast.transport.endpoint.GroupSettings;
import io.mendcast.transport.http.AllowedOrigins;
import io.mendcast.web.WebChannel;
import java.net.InetSocketAddress;
import java.nio.file.Path;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Makes the receivers of {@code watch}, which serve a stream that was found to the browser.
 *
 * @param address where the web site is
 * @param recording the MP4 file that each stream is also written to, if there is one
 * @param viewerName what the senders call this viewer
 */
public record Player(InetSocketAddress address, @Nullable Path recording, String viewerName) {
  /**
   * Returns a receiver that is not started yet.
   *
   * @param folder its folder on the site, or empty for one that is made from its name
   * @param whenServed is called once the stream has its place on the site
   */
  public ChannelRunner receiver(
      FoundStream stream, WireFactory wires, String folder, Consumer<WebChannel> whenServed) {
    Output.Opener web =
        new OutputSettings(
                List.of(new Endpoint.Web(address, folder)),
                /* overwrite= */ false,
                /* reopen= */ false,
                /* interfaceName= */ null,
                AllowedOrigins.NONE,
                new WebChannel.Label(stream.name().toString(), 1))
            .withRecording(recording)
            .telling(served -> served.forEach(whenServed));
    Announcement announced = stream.announcement();
    ReceiverChannel channel =
        new ReceiverChannel(
            new ReceiverChannel.Setup(
                new GroupSettings(
                    announced.group(),
                    stream.via(),
                    announced.source(),
                    /* ttl= */ 1,
                    /* dscp= */ 0),
                new ReceiverSettings(List.of(), viewerName),
                /* proxyListen= */ null,
                web,
                KeyFrameGate::new,
                ConcealmentSwitch.When.AUTO,
                /* stopAtEnd= */ false,
                wires,
                /* awaitWarmUp= */ () -> {}));
    channel.follow(stream);
    return new ChannelRunner("", channel, TotalsSink.NONE);
  }
}
