package io.mendcast.runtime.share;

import io.mendcast.encoder.settings.EncoderSettings;
import io.mendcast.input.Input;
import io.mendcast.input.capture.external.ExternalInput;
import io.mendcast.runtime.diagnosis.ChannelStatus;
import io.mendcast.runtime.page.PrivatePage;
import io.mendcast.transport.http.Reply;
import java.io.Closeable;
import java.util.concurrent.CompletableFuture;

/** The page that feeds a stream. */
public final class SharePage implements Closeable {
  /** The most pictures that the page sends in a second. */
  static final int FRAME_RATE = 30;

  /** Ten times the largest key frame seen at 1080p. */
  private static final int MAX_MESSAGE_BYTES = 8_000_000;

  private final ExternalInput input;
  private final Tabs tabs;

  /**
   * Serves it as the content of a private page.
   *
   * @param whenReady is called once a sender runs on the input
   */
  public SharePage(
      PrivatePage page, String streamName, EncoderSettings settings, Runnable whenReady) {
    CompletableFuture<Void> ready = new CompletableFuture<>();
    Runnable start =
        () -> {
          ready.complete(null);
          whenReady.run();
        };
    input = new ExternalInput("the browser", settings, FRAME_RATE, start);
    tabs = new Tabs(input, ready, streamName, settings.bitrate());
    Reply feed = new Reply.Upgrade(MAX_MESSAGE_BYTES, tabs::open);
    page.serve(
        new PrivatePage.Content(
            SharePage.class,
            "share.html",
            request -> request.path().equals("/feed") ? feed : Reply.NOT_FOUND));
  }

  /** Returns the input that the page feeds. */
  public Input input() {
    return input;
  }

  /** Tells the page how the stream and its viewers fare. */
  public void show(ChannelStatus status) {
    tabs.show(status);
  }

  @Override
  public void close() {
    tabs.close();
  }
}
