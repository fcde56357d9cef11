package io.mendcast.runtime.output;

import io.mendcast.protocol.engine.PlayoutEvent;
import io.mendcast.runtime.recording.Recorder;
import java.io.IOException;

/** {@code --record} as one of a receiver's outputs. */
record RecordingOutput(Recorder recorder) implements Output {
  @Override
  public void write(byte[] payload) throws IOException {
    if (recorder.failure() != null) {
      throw new IOException("the stream is no longer recorded", recorder.failure());
    }
    recorder.write(payload, 0, payload.length);
  }

  @Override
  public void observe(PlayoutEvent event) {
    if (event instanceof PlayoutEvent.SessionStart) {
      recorder.restart();
    }
  }

  @Override
  public boolean pollNewPlayer() {
    return recorder.pollKeyFrameWanted();
  }

  @Override
  public boolean seesAllPlayers() {
    return true;
  }

  /** Browsers are what an uploaded file is played in. */
  @Override
  public boolean isForBrowsers() {
    return true;
  }

  @Override
  public void expectEnd() {
    recorder.expectEnd();
  }

  @Override
  public OutputStats stats() {
    return new OutputStats(recorder.droppedWrites(), recorder.failure() == null ? 0 : 1, 0, 0);
  }

  @Override
  public void close() throws IOException {
    recorder.close();
  }
}
