package io.mendcast.fec;

import com.backblaze.erasure.CodingLoop;
import com.backblaze.erasure.InputOutputByteTableCodingLoop;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.locks.LockSupport;

/**
 * The coding loop in use. It starts as Backblaze's, since the vector loop is hundreds of times
 * slower until the JIT has compiled it. Once there is work enough, a thread rehearses the vector
 * loop, and puts it in place when it has proved the faster. Both give the same bytes.
 */
final class Kernel {
  /** The bytes in the widest vector used. */
  static final int MAX_LANES = 64;

  private static final String MODULE = "jdk.incubator.vector";

  /** Products before the rehearsal starts: about 30 ms of work, so short runs never pay for it. */
  private static final long WORTHWHILE_PRODUCTS = 64 << 20;

  /** A JVM that cannot compile vectors is given up on after this many heats, half a minute. */
  private static final int MAX_HEATS = 5000;

  private static final long REST_NANOS = 3_000_000;
  private static final CodingLoop SCALAR = new InputOutputByteTableCodingLoop();
  private static final AtomicLong PRODUCTS = new AtomicLong();
  private static volatile CodingLoop loop = SCALAR;

  private Kernel() {}

  /** Sets each output to the sum of the inputs times its row. All of them are of one length. */
  static void multiply(byte[][] matrix, byte[][] inputs, byte[][] outputs) {
    int length = inputs[0].length;
    if (PRODUCTS.get() < WORTHWHILE_PRODUCTS) {
      count((long) length * inputs.length * outputs.length);
    }
    loop.codeSomeShards(matrix, inputs, inputs.length, outputs, outputs.length, 0, length);
  }

  /** Returns the vector loop, if this JVM has its module or lets us load it. */
  static Optional<CodingLoop> vectorLoop() {
    try {
      if (ModuleLayer.boot().findModule(MODULE).isEmpty()) {
        // Unlike --add-modules, this prints no warning and costs the start nothing.
        Class.forName("jdk.internal.module.Modules")
            .getMethod("loadModule", String.class)
            .invoke(null, MODULE);
      }
      return Optional.of(
          Class.forName("io.mendcast.fec.VectorCodingLoop")
              .asSubclass(CodingLoop.class)
              .getDeclaredConstructor()
              .newInstance());
    } catch (ReflectiveOperationException | LinkageError absent) {
      return Optional.empty();
    }
  }

  private static void count(long products) {
    long before = PRODUCTS.getAndAdd(products);
    if (before < WORTHWHILE_PRODUCTS && before + products >= WORTHWHILE_PRODUCTS) {
      Thread thread = new Thread(() -> vectorLoop().ifPresent(Kernel::rehearse), "vector-warm-up");
      thread.setDaemon(true);
      thread.start();
    }
  }

  private static void rehearse(CodingLoop vector) {
    // The best time, so that a heat in which this thread lost its core decides nothing.
    long scalarNanos = heatNanos(SCALAR);
    for (int heat = 0; heat < MAX_HEATS; heat++) {
      scalarNanos = Math.min(scalarNanos, heatNanos(SCALAR));
      if (heatNanos(vector) < scalarNanos) {
        loop = vector;
        return;
      }
      LockSupport.parkNanos(REST_NANOS);
    }
  }

  /**
   * Takes every branch, since one that the compiled code had never seen would discard that code.
   */
  private static long heatNanos(CodingLoop runner) {
    byte[][] inputs = new byte[9][4 * MAX_LANES + 1];
    byte[][] outputs = new byte[5][inputs[0].length];
    byte[][] matrix = Cauchy.rows(0, outputs.length);
    long startNanos = System.nanoTime();
    for (int rows = 1; rows <= outputs.length; rows++) {
      runner.codeSomeShards(matrix, inputs, inputs.length, outputs, rows, 0, inputs[0].length);
      runner.codeSomeShards(matrix, inputs, rows, outputs, rows, 0, MAX_LANES);
      runner.codeSomeShards(matrix, inputs, rows, outputs, rows, 0, 1);
    }
    return System.nanoTime() - startNanos;
  }
}
