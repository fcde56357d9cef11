package io.mendcast.vector;

import com.backblaze.erasure.CodingLoop;
import com.backblaze.erasure.CodingLoopBase;
import com.backblaze.erasure.InputOutputByteTableCodingLoop;
import io.mendcast.fec.Kernel;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.locks.LockSupport;

/**
 * The faster of two coding loops. It starts as Backblaze's, since the vector loop is hundreds of
 * times slower until the JIT has compiled it. Once there is work enough, a thread exercises the
 * vector loop, and puts it in place when it has proved the faster. Both give the same bytes.
 */
public final class VectorKernel extends CodingLoopBase {
  private static final String MODULE = "jdk.incubator.vector";

  /** A JVM that cannot compile vectors is given up on after this many trials, about a minute. */
  private static final int MAX_TRIALS = 1000;

  /**
   * Each rest is this much longer than the last, since trials only make garbage while the JIT is
   * busy.
   */
  private static final long REST_STEP_NANOS = 150_000;

  /**
   * For each product: several times what Backblaze's loop takes, and far below uncompiled vectors.
   */
  private static final long SLOW_NANOS_EACH = 4;

  private static final long SLACK_NANOS = 50_000;
  private static final CodingLoop SCALAR = new InputOutputByteTableCodingLoop();
  private static final VectorKernel SHARED = new VectorKernel();

  private final CodingLoad load = new CodingLoad(System.nanoTime());
  private final AtomicBoolean warmUpStarted = new AtomicBoolean();
  private volatile CodingLoop loop = SCALAR;
  private volatile boolean wasSlow;

  private VectorKernel() {}

  /** Has every engine of this process code with it. Further calls change nothing. */
  public static void install() {
    Kernel.use(SHARED);
  }

  @Override
  public void codeSomeShards(
      byte[][] matrix,
      byte[][] inputs,
      int inputCount,
      byte[][] outputs,
      int outputCount,
      int offset,
      int byteCount) {
    long products = (long) byteCount * inputCount * outputCount;
    CodingLoop chosen = loop;
    long startNanos = System.nanoTime();
    chosen.codeSomeShards(matrix, inputs, inputCount, outputs, outputCount, offset, byteCount);
    if (chosen.equals(SCALAR)) {
      count(products, startNanos);
      return;
    }
    boolean slow = System.nanoTime() - startNanos > SLACK_NANOS + products * SLOW_NANOS_EACH;
    boolean twice = slow && wasSlow;
    wasSlow = slow && !twice;
    if (twice) {
      // One slow call may just have been preempted. After two, the JVM has discarded the compiled
      // code, as it does when a profiler attaches.
      loop = SCALAR;
      warmUpStarted.set(false);
    }
  }

  static boolean usesVectors() {
    return !SHARED.loop.equals(SCALAR);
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
          Class.forName("io.mendcast.vector.VectorCodingLoop")
              .asSubclass(CodingLoop.class)
              .getDeclaredConstructor()
              .newInstance());
    } catch (ReflectiveOperationException | LinkageError absent) {
      return Optional.empty();
    }
  }

  private void count(long products, long nowNanos) {
    if (load.add(products, nowNanos) && warmUpStarted.compareAndSet(false, true)) {
      Thread thread = new Thread(() -> vectorLoop().ifPresent(this::warmUp), "vector-warm-up");
      thread.setDaemon(true);
      thread.start();
    }
  }

  private void warmUp(CodingLoop vector) {
    // The best time, so that a trial in which this thread was preempted decides nothing.
    long scalarNanos = heatNanos(SCALAR);
    for (int trial = 0; trial < MAX_TRIALS; trial++) {
      scalarNanos = Math.min(scalarNanos, heatNanos(SCALAR));
      if (heatNanos(vector) < scalarNanos) {
        loop = vector;
        return;
      }
      LockSupport.parkNanos(trial * REST_STEP_NANOS);
    }
  }

  /**
   * Takes every branch, since one that the compiled code had never seen would discard that code.
   */
  private static long heatNanos(CodingLoop runner) {
    // More inputs than the vector loop's table holds, and more bytes than its strip.
    byte[][] inputs = new byte[101][250];
    byte[][] outputs = new byte[4][inputs[0].length];
    byte[][] matrix = new byte[outputs.length][inputs.length];
    long startNanos = System.nanoTime();
    runner.codeSomeShards(matrix, inputs, inputs.length, outputs, 2, 0, inputs[0].length);
    for (int rows = 1; rows <= outputs.length; rows++) {
      runner.codeSomeShards(matrix, inputs, rows, outputs, rows, 0, inputs[0].length);
      runner.codeSomeShards(matrix, inputs, rows, outputs, rows, 0, 1);
    }
    return System.nanoTime() - startNanos;
  }
}
