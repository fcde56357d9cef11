package io.mendcast.input.capture;

import java.util.Optional;

/** An input whose encoder the sender steers. */
public interface Encoding {
  /** Returns how its encoder has fared, once that runs. Any thread may ask. */
  Optional<EncodingStats> encoding();
}
