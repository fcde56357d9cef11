package io.mendcast.runtime.share;

import static com.google.common.base.Preconditions.checkArgument;

import com.fasterxml.jackson.databind.JsonNode;
import io.mendcast.encoder.stream.SoundCodec;
import io.mendcast.input.capture.external.ExternalInput;
import io.mendcast.runtime.diagnosis.ChannelStatus;
import io.mendcast.transport.http.WebSocket;
import io.mendcast.transport.socket.SystemClock;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The tabs that have the page open. All see the status, and the last one that has started to share
 * feeds the stream. Whenever none does, the stream is paused.
 *
 * <p>A binary message has a byte for its kind, and two doubles with the page's times of capture and
 * of sending, in milliseconds. Then comes an access unit, a frame of sound, or the access units of
 * the pause card, each after its length in four bytes.
 */
final class Tabs {
  private static final Logger LOG = LoggerFactory.getLogger(Tabs.class);

  private static final int MAX_TABS = 8;
  private static final int MAX_TEXT_CHARS = 1000;
  private static final int MAX_CARD_FRAMES = 100;
  private static final int HEADER_BYTES = 1 + 2 * Double.BYTES;
  private static final int PICTURE = 1;
  private static final int SOUND = 2;
  private static final int PAUSE_CARD = 3;

  private final ExternalInput input;
  private final CompletableFuture<Void> ready;
  private final String streamName;
  private final double bitrate;
  private final List<Tab> open = new CopyOnWriteArrayList<>();
  private @Nullable Tab feeder;
  private volatile boolean closed;

  /** Until a sender is {@code ready} on the input, a tab gets only the status. */
  Tabs(ExternalInput input, CompletableFuture<Void> ready, String streamName, double bitrate) {
    this.ready = ready;
    this.input = input;
    this.streamName = streamName;
    this.bitrate = bitrate;
    input.setProblem("nothing is shared yet; press Share on the page");
  }

  /** Takes a new connection. Like all that follows on it, this runs on the port's thread. */
  @SuppressWarnings("FutureReturnValueIgnored") // Its callback only sends a message.
  WebSocket.Listener open(WebSocket socket) {
    Tab tab = new Tab(socket);
    if (open.size() == MAX_TABS) {
      tab.refuse("the page is open in " + MAX_TABS + " tabs already; close some");
    } else {
      open.add(tab);
      ready.thenRun(() -> socket.send(Messages.hello(streamName, bitrate)));
    }
    return tab;
  }

  /** Any thread may call it. */
  void show(ChannelStatus status) {
    if (!open.isEmpty()) {
      String message = Messages.status(status);
      open.forEach(tab -> tab.socket.send(message));
    }
  }

  /** Any thread may call it. */
  void close() {
    closed = true;
    open.forEach(tab -> tab.socket.close());
  }

  private void pause(String why) {
    input.pause();
    input.setProblem(why);
    LOG.info("{}", why);
  }

  private static List<byte[]> cardFrames(ByteBuffer bytes) {
    List<byte[]> frames = new ArrayList<>();
    while (bytes.hasRemaining()) {
      int length = bytes.remaining() < Integer.BYTES ? -1 : bytes.getInt();
      checkArgument(
          length >= 0 && length <= bytes.remaining() && frames.size() < MAX_CARD_FRAMES,
          "a malformed pause card");
      frames.add(take(bytes, length));
    }
    return frames;
  }

  private static byte[] take(ByteBuffer bytes, int length) {
    byte[] taken = new byte[length];
    bytes.get(taken);
    return taken;
  }

  private final class Tab implements WebSocket.Listener {
    private final WebSocket socket;
    private final PageClock clock = new PageClock();
    private boolean hasStreamsCodec;
    private boolean refused;

    Tab(WebSocket socket) {
      this.socket = socket;
    }

    @Override
    public void handleText(String message) {
      attempt(() -> readText(message));
    }

    @Override
    public void handleBytes(byte[] message) {
      // What a tab has sent before it heard that it is replaced is of no use.
      if (feeder == this) {
        attempt(() -> readBytes(ByteBuffer.wrap(message)));
      }
    }

    @Override
    public void handleFault(String what) {
      refuse("the page has sent " + what + "; load it again");
    }

    @Override
    public void handleClose() {
      open.remove(this);
      if (feeder == this && !closed) {
        feeder = null;
        pause("the page was closed or loaded again, so the stream is paused; press Share to go on");
      }
    }

    private void attempt(Runnable step) {
      try {
        if (!refused && !closed && ready.isDone()) {
          step.run();
        }
      } catch (IllegalArgumentException malformed) {
        handleFault(String.valueOf(malformed.getMessage()));
      }
    }

    private void refuse(String why) {
      if (!refused) {
        refused = true;
        LOG.warn("{}", why);
        socket.send(Messages.refused(why));
        socket.close();
      }
    }

    private void readText(String text) {
      checkArgument(text.length() <= MAX_TEXT_CHARS, "a text of %s characters", text.length());
      JsonNode message = Messages.read(text);
      String type = message.path("type").asText();
      if (type.equals("start")) {
        start(message.path("sound").asText(""));
      } else if (feeder == this) {
        switch (type) {
          case "size" -> setSize(message.path("width").asInt(), message.path("height").asInt());
          case "pause" -> pause("the stream is paused");
          case "stop" ->
              pause("sharing has stopped, so the stream is paused; press Share to go on");
          default -> throw new IllegalArgumentException("a message of an unknown type");
        }
      }
    }

    private void start(String sound) {
      SoundCodec offered =
          switch (sound) {
            case "aac" -> SoundCodec.AAC;
            case "opus" -> SoundCodec.OPUS;
            case "" -> null;
            default -> throw new IllegalArgumentException("an unknown codec of sound");
          };
      if (feeder != null && feeder != this) {
        feeder.socket.send(Messages.replaced());
      }
      feeder = this;
      SoundCodec codec = input.start(offered, orders -> socket.send(Messages.orders(orders)));
      hasStreamsCodec = codec == offered;
      socket.send(Messages.started(codec));
      input.setProblem(null);
      LOG.info("the page is sharing");
    }

    private void setSize(int width, int height) {
      input.setSize(width, height);
      LOG.info("the browser is encoding {}x{}, as h264", width, height);
    }

    private void readBytes(ByteBuffer message) {
      checkArgument(message.remaining() > HEADER_BYTES, "a message that is too short");
      int kind = message.get();
      double capturedMillis = message.getDouble();
      clock.handleMessage(message.getDouble(), SystemClock.nowNanos());
      long capturedNanos = clock.toLocalNanos(capturedMillis);
      switch (kind) {
        case PICTURE -> input.addPicture(take(message, message.remaining()), capturedNanos);
        case SOUND -> {
          checkArgument(hasStreamsCodec, "sound in another codec than the stream's");
          input.addSound(take(message, message.remaining()), capturedNanos);
        }
        case PAUSE_CARD -> input.setPauseCard(cardFrames(message));
        default -> throw new IllegalArgumentException("a message of an unknown kind");
      }
    }
  }
}
