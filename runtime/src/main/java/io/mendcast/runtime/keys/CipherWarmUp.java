package io.mendcast.runtime.keys;

import io.mendcast.protocol.message.Beacon;
import io.mendcast.protocol.message.Downstream;
import io.mendcast.protocol.wire.Key;
import io.mendcast.protocol.wire.Rejection;
import io.mendcast.protocol.wire.Wire;
import java.util.List;

/**
 * Seals and opens made-up datagrams, once in a process. The JVM uses the processor's AES
 * instructions only in code that has run thousands of times, and until then a fast stream would
 * overrun the socket.
 */
public final class CipherWarmUp {
  /** Enough calls for the optimizing compiler to take notice. */
  private static final int SEALED_DATAGRAMS = 10_000;

  private static boolean started;

  private CipherWarmUp() {}

  /** Starts it on a thread of its own, unless it has been started. */
  public static synchronized void start() {
    if (!started) {
      started = true;
      new Thread(CipherWarmUp::run, "cipher-warm-up").start();
    }
  }

  private static void run() {
    List<Key> keys = List.of(new Key(new byte[Key.BYTES]));
    Wire wire = Wire.sealed(() -> keys, () -> 0, System::currentTimeMillis);
    Beacon beacon = new Beacon(0, 0, 0, 1, false, false, null);
    try {
      for (int i = 0; i < SEALED_DATAGRAMS; i++) {
        // The JIT counts calls, so most are short and cheap. A few long ones reach every branch.
        byte[] payload = new byte[i % 64 == 0 ? 1300 + i % 17 : i % 17];
        wire.decode(wire.encode(new Downstream.Source(beacon, payload)));
      }
    } catch (Rejection clockWasSet) {
      // The stream itself will finish the warm-up.
    }
  }
}
