package io.mendcast.runtime.output;

import io.mendcast.protocol.engine.PlayoutEvent;
import io.mendcast.runtime.recording.Recorder;
import io.mendcast.transport.driver.PlayoutSink;
import io.mendcast.transport.endpoint.GroupSockets;
import io.mendcast.web.SenderState;
import io.mendcast.web.WebChannel;
import java.io.Closeable;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Path;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.Supplier;

/** Where a received stream goes. Closing it writes what still waits. */
public interface Output extends Closeable {
  /** Opens an output when its channel opens. */
  interface Opener {
    Output open(GroupSockets sockets) throws IOException;

    /** Fails for what is wrong whatever the network does. It opens nothing. */
    default void check() throws IOException {}

    /** Returns an opener that also tells which channels of web sites it has opened. */
    default Opener telling(Consumer<List<WebChannel>> whenServed) {
      Opener inner = this;
      return new Opener() {
        @Override
        public Output open(GroupSockets sockets) throws IOException {
          Output output = inner.open(sockets);
          whenServed.accept(output.webChannels());
          return output;
        }

        @Override
        public void check() throws IOException {
          inner.check();
        }
      };
    }
  }

  /** Writes to a pipe or the like from a thread of its own. The name is for messages. */
  static Output stream(OutputStream stream, String name) {
    return StreamOutput.start(() -> stream, name);
  }

  /** Writes to a channel that stays on its site afterwards, and then tells of {@code left}. */
  static Output borrowing(WebChannel channel, Supplier<SenderState> left) {
    return new WebOutput(
        channel,
        () -> {
          channel.follow(left);
          channel.forgetStream();
        });
  }

  /** Starts to write an MP4 file. */
  static Output recording(Path file) throws IOException {
    return new RecordingOutput(Recorder.start(file));
  }

  /** Returns several outputs as one, which fails only when the last of them does. */
  static Output all(Output... outputs) {
    return new CombinedOutput(List.of(outputs));
  }

  /**
   * Takes the next whole TS packets, on the network's thread, and never blocks. Nobody changes the
   * array afterwards.
   *
   * @throws IOException if the output has failed for good
   */
  void write(byte[] payload) throws IOException;

  /**
   * Returns whether a player has come since the last call, and waits for a key frame. It is called
   * between writes, and only if the stream's encoder makes key frames on request.
   */
  default boolean pollNewPlayer() {
    return false;
  }

  /**
   * Tells whether {@link #pollNewPlayer} covers all who need a key frame. It does not where players
   * may come unseen, as behind UDP or a pipe, and a live encoder then sends regular ones.
   */
  default boolean seesAllPlayers() {
    return false;
  }

  /**
   * Hears that the receiver stops, and is about to write all that it holds at once. That is in
   * memory already, so a queue takes it whatever its bound. It is for the network's thread.
   */
  default void expectEnd() {}

  /** Hears all that is played out, also what a gate keeps from it, on the network's thread. */
  default void observe(PlayoutEvent event) {}

  default boolean isForBrowsers() {
    return false;
  }

  /** Returns the channels of web sites that it serves. */
  default List<WebChannel> webChannels() {
    return List.of();
  }

  /**
   * Returns this output in parts that can be given different bytes: one for browsers and one for
   * all else, where it has both. The parts are only to be written to, and to observe.
   */
  default List<Output> byAudience() {
    return List.of(this);
  }

  /** Returns the totals so far. It is for the network's thread, or for after the close. */
  default OutputStats stats() {
    return OutputStats.NONE;
  }

  /** Returns a sink that writes every packet here as it is played, whatever came before it. */
  default PlayoutSink ungated() {
    return event -> {
      observe(event);
      if (event instanceof PlayoutEvent.Play play) {
        write(play.packet().payload());
      }
    };
  }
}
