package io.mendcast.input.capture;

import io.mendcast.encoder.LiveEncoder;
import io.mendcast.encoder.blocks.Grid;
import io.mendcast.encoder.hevc.StoredSearch;
import io.mendcast.encoder.settings.EncoderSettings;
import io.mendcast.encoder.settings.PictureFormat;
import io.mendcast.input.capture.prepared.PreparedFile;
import java.io.IOException;

/** The search of a prepared recording, which takes the place of the encoder's own. */
final class PreparedSearch implements Search {
  private final PreparedFile file;
  private final StoredSearch stored;

  PreparedSearch(PreparedFile file) {
    this.file = file;
    stored = new StoredSearch(Grid.of(file.header().format()));
  }

  @Override
  public LiveEncoder openEncoder(
      EncoderSettings settings, PictureFormat format, boolean sound, int threads)
      throws IOException {
    if (!Grid.of(format).equals(Grid.of(file.header().format()))) {
      throw file.refusal("was made for pictures of another size than its source now gives");
    }
    return LiveEncoder.openPrepared(settings, format, sound, threads, stored);
  }

  @Override
  public void handlePicture(boolean first) throws IOException {
    stored.add(file.nextSearch(first));
  }

  @Override
  public void close() {
    file.close();
  }
}
