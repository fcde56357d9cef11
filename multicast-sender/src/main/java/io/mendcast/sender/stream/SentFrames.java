package io.mendcast.sender.stream;

import io.mendcast.codec.frames.Frame;
import io.mendcast.codec.ts.Content;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;

/** The frames of every video stream in the input. */
public final class SentFrames {
  private static final int MAX_STREAMS = 256;

  /** By PID, least recently active first. */
  private final Map<Integer, FrameLog> streams = new LinkedHashMap<>();

  public void add(Frame frame) {
    FrameLog known = streams.remove(frame.pid());
    FrameLog stream = known != null ? known : new FrameLog();
    stream.add(frame);
    streams.put(frame.pid(), stream);
    if (streams.size() > MAX_STREAMS) {
      streams.remove(streams.keySet().iterator().next());
    }
  }

  /** Takes from a live encoder how many frames to come a loss would damage. */
  public void expectDamageFor(int frames) {
    streams.values().forEach(stream -> stream.lastingFrames = frames);
  }

  public Collection<FrameLog> streams() {
    return streams.values();
  }

  /**
   * Gives each frame that a packet carries part of, and returns whether all its video is in some.
   */
  public boolean forEachIn(SentPacket packet, Consumer<Frame> action) {
    boolean allInFrames = true;
    Frame last = null;
    for (int i = 0; i < packet.contents().length; i++) {
      Content content = packet.contents()[i];
      if (content != Content.VIDEO && content != Content.PARAMETER_SETS) {
        continue;
      }
      long ts = packet.firstTs() + i;
      int pid = packet.carried().pids()[i];
      if (last != null && last.pid() == pid && last.lastPacket() > ts) {
        continue;
      }
      last = null;
      FrameLog stream = streams.get(pid);
      if (stream != null) {
        List<Frame> frames = stream.frames();
        for (int at = stream.firstEndingFrom(ts);
            at < frames.size() && frames.get(at).firstPacket() <= ts;
            at++) {
          last = frames.get(at);
          action.accept(last);
        }
      }
      allInFrames &= last != null;
    }
    return allInFrames;
  }
}
