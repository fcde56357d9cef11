package io.mendcast.codec.frames;

import java.util.HashSet;
import java.util.Set;

/** What all PIDs of a stream share: the listener, the numbering, and the notices already given. */
public final class FrameAnnouncer {
  private static final int MAX_NOTICES = 64;

  private final StreamListener listener;
  private final Set<String> notices = new HashSet<>();
  private long frames;
  private long versions;
  private boolean warnedOfSets;

  public FrameAnnouncer(StreamListener listener) {
    this.listener = listener;
  }

  long nextFrameId() {
    return frames++;
  }

  long nextVersion() {
    return versions++;
  }

  void announce(Frame frame) {
    listener.onFrame(frame);
  }

  void setsAreNotRepeated() {
    if (!warnedOfSets) {
      warnedOfSets = true;
      listener.onWarning(
          "the video does not repeat its parameter sets (SPS and PPS, or the sequence header), so"
              + " a receiver that joins late can decode nothing; set the encoder to repeat its"
              + " headers at every key frame, or encode the file again");
    }
  }

  /** Says, once, that something is carried without weights of its own. */
  public void unweighted(String cause) {
    if (notices.size() < MAX_NOTICES && notices.add(cause)) {
      listener.onNotice(cause + "; such packets are carried with equal weights");
    }
  }
}
