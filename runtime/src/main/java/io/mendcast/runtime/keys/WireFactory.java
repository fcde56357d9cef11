package io.mendcast.runtime.keys;

import com.google.common.io.Closer;
import io.mendcast.protocol.wire.Key;
import io.mendcast.protocol.wire.Wire;
import java.net.InetSocketAddress;
import java.security.SecureRandom;
import java.util.List;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Makes the wire of each engine, which is plain or sealed. No two engines may share a wire. */
public interface WireFactory {
  /** No encryption and no authentication. */
  WireFactory PLAIN = (closer, group) -> Wire.plain();

  /**
   * Returns a new wire, for an engine that starts now and runs until the closer closes.
   *
   * @param group the group that it sends to or hears; a proxy has none
   */
  Wire newWire(Closer closer, @Nullable InetSocketAddress group);

  /** Seals with the first of the keys, and accepts them all. */
  static WireFactory sealed(Supplier<List<Key>> keys) {
    return (closer, group) ->
        Wire.sealed(keys, group, new SecureRandom()::nextLong, System::currentTimeMillis);
  }

  /** Seals with the keys of a file, and follows the file for as long as an engine runs. */
  static WireFactory following(KeyWatch file) {
    return (closer, group) -> {
      file.follow(closer);
      CipherWarmUp.start();
      return sealed(file).newWire(closer, group);
    };
  }

  /** Returns the same wires, for a stream that was sent to one group and is heard on another. */
  default WireFactory sentTo(InetSocketAddress original) {
    return (closer, group) -> newWire(closer, original);
  }
}
