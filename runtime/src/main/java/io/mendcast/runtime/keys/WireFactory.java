package io.mendcast.runtime.keys;

import com.google.common.io.Closer;
import io.mendcast.protocol.wire.Key;
import io.mendcast.protocol.wire.Wire;
import io.mendcast.transport.socket.SystemClock;
import java.security.SecureRandom;
import java.util.List;
import java.util.function.Supplier;
import org.slf4j.LoggerFactory;

/** Makes the wire of each engine, which is plain or sealed. No two engines may share a wire. */
public interface WireFactory {
  /** No encryption and no authentication. */
  WireFactory PLAIN = closer -> Wire.plain();

  /** Returns a new wire, for an engine that starts now and runs until the closer closes. */
  Wire newWire(Closer closer);

  /** Seals with the first of the keys, and accepts them all. */
  static WireFactory sealed(Supplier<List<Key>> keys) {
    return closer -> Wire.sealed(keys, new SecureRandom()::nextLong, System::currentTimeMillis);
  }

  /** Seals with the keys of a file, and follows the file for as long as an engine runs. */
  static WireFactory following(KeyWatch file) {
    return closer -> {
      file.follow(closer);
      CipherWarmUp.start();
      return sealed(file).newWire(closer);
    };
  }

  /** Returns the same wires, which also log why they reject datagrams. */
  default WireFactory explainingRejections() {
    return closer ->
        new ExplainingWire(
            newWire(closer),
            SystemClock::nowNanos,
            LoggerFactory.getLogger(ExplainingWire.class)::warn);
  }
}
