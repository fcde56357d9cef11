package io.mendcast.transport.socket;

/** The system properties that Netty reads once, before its first channel. */
public final class NettyProperties {
  private NettyProperties() {}

  /** Sets those that the user has not. */
  public static void set() {
    // Netty's allocator would otherwise start Flight Recorder's machinery on the first datagram.
    System.getProperties().putIfAbsent("io.netty.jfr.enabled", "false");
    // Its search for leaked buffers takes a stack trace of every 128th.
    System.getProperties().putIfAbsent("io.netty.leakDetection.level", "disabled");
    // Nothing uses channel ids, and Netty warns when no interface has a hardware address for them.
    System.getProperties().putIfAbsent("io.netty.machineId", "00:00:00:00:00:00");
    // From 24 on, Java warns of sun.misc.Unsafe, but Netty does without it only from 25 on.
    if (Runtime.version().feature() == 24
        && !"allow".equals(System.getProperty("sun.misc.unsafe.memory.access"))) {
      System.getProperties().putIfAbsent("io.netty.noUnsafe", "true");
    }
  }
}
