package io.mendcast.runtime.watch;

import com.google.common.cache.Cache;
import com.google.common.cache.CacheBuilder;
import io.mendcast.discovery.StreamName;
import io.mendcast.protocol.wire.Key;
import io.mendcast.runtime.keys.CipherWarmUp;
import io.mendcast.runtime.keys.KeyFile;
import io.mendcast.runtime.keys.WireFactory;
import io.mendcast.text.Failure;
import java.util.Base64;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * The key that the viewer has given for each stream, in memory only. Nothing from the network takes
 * one away, since anyone could then have a forged stream played. Any thread may use it.
 */
final class ViewerKeys {
  private static final int MAX_STREAMS = 100;

  private final Optional<WireFactory> forAll;
  private final Cache<Pick, Optional<WireFactory>> given =
      CacheBuilder.newBuilder().concurrencyLevel(1).maximumSize(MAX_STREAMS).build();

  /** Takes the key of {@code --key-file}, or null. */
  ViewerKeys(@Nullable WireFactory forAll) {
    this.forAll = Optional.ofNullable(forAll);
  }

  @Nullable WireFactory of(Pick pick) {
    return given.asMap().getOrDefault(pick, forAll).orElse(null);
  }

  /** Takes a file that the viewer has chosen, and returns what is wrong with it, if anything. */
  Optional<String> give(Pick pick, String fileName, String base64) {
    try {
      byte[] content = Base64.getDecoder().decode(base64);
      List<Key> keys = KeyFile.of(StreamName.plain(fileName), content).keys();
      CipherWarmUp.start();
      given.put(pick, Optional.of(WireFactory.sealed(() -> keys)));
      return Optional.empty();
    } catch (Failure | IllegalArgumentException e) {
      // What follows the cause is advice for someone at a terminal.
      return Optional.of(String.valueOf(e.getMessage()).replaceFirst("; [^;]*$", ""));
    }
  }

  /** Hears that the viewer wants a stream without a key. */
  void drop(Pick pick) {
    given.put(pick, Optional.empty());
  }
}
