package io.mendcast.simulator;

import static com.google.common.base.Preconditions.checkArgument;

import io.mendcast.protocol.engine.Airtime;
import java.util.ArrayDeque;
import java.util.Queue;
import java.util.SplittableRandom;

/**
 * A Wi-Fi access point between the sender, which is on the wire, and all receivers. {@link Channel}
 * has the model, which docs/reference/simulate.md describes.
 *
 * @param dtim multicast is held until every so many beacons; 0 if no station dozes
 * @param basicRate the rate at which multicast is sent, in bit/s
 * @param multicastBlocked whether it drops all multicast
 */
public record AccessPoint(int dtim, double basicRate, boolean multicastBlocked) {
  /** What hostapd does on 5 GHz unless it is told otherwise. */
  public static final AccessPoint USUAL = new AccessPoint(2, 6e6, false);

  /** Checks the ranges. */
  public AccessPoint {
    checkArgument(dtim >= 0 && dtim <= 255, "dtim must be from 0 to 255");
    checkArgument(basicRate >= 1e6 && basicRate <= 54e6, "basic-rate must be from 1 to 54 Mbit/s");
  }

  /**
   * The one channel in one run. Multicast waits for the DTIM beacon, and then goes before all
   * unicast. Unicast is retried by the radio, so a bad station costs time and loses little.
   */
  static final class Channel {
    private static final long BEACON_NANOS = 102_400_000;

    /** Linux keeps so many multicast frames, and drops the oldest for a new one. */
    private static final int MAX_MULTICAST_FRAMES = 128;

    /** The usual length of an interface's queue. */
    private static final int MAX_UNICAST_FRAMES = 1000;

    /** What the radio's retries leave. */
    private static final double UNICAST_LOSS = 0.002;

    /** A station that hears nothing still costs only so many tries for each frame. */
    private static final int MAX_TRIES = 10;

    private record Frame(long airNanos, Runnable arrival) {}

    private final AccessPoint point;
    private final VirtualClock clock;
    private final SplittableRandom random;
    private final Queue<Frame> held = new ArrayDeque<>();
    private final Queue<Frame> multicast = new ArrayDeque<>();
    private final Queue<Frame> unicast = new ArrayDeque<>();
    private boolean busy;
    private long airNanos;

    Channel(AccessPoint point, VirtualClock clock, SplittableRandom random) {
      this.point = point;
      this.clock = clock;
      this.random = random;
    }

    /** Returns for how long the channel has been in use. */
    long airNanos() {
      return airNanos;
    }

    void sendMulticast(int frameBytes, Runnable arrival) {
      if (point.multicastBlocked()) {
        return;
      }
      Frame frame = new Frame(Airtime.multicastNanos(frameBytes, point.basicRate()), arrival);
      if (point.dtim() > 0 && held.isEmpty()) {
        long period = point.dtim() * BEACON_NANOS;
        clock.at((clock.nowNanos() / period + 1) * period, this::release);
      }
      Queue<Frame> queue = point.dtim() > 0 ? held : multicast;
      queue.add(frame);
      if (held.size() + multicast.size() > MAX_MULTICAST_FRAMES) {
        queue.remove();
      }
      sendNext();
    }

    /** Sends a frame to or from a station that loses this share of all tries. */
    void sendUnicast(int frameBytes, double loss, Runnable arrival) {
      if (unicast.size() < MAX_UNICAST_FRAMES) {
        double tries = Math.min(MAX_TRIES, 1 / (1 - loss));
        long nanos = (long) (tries * (double) Airtime.unicastNanos(frameBytes));
        unicast.add(new Frame(nanos, random.nextDouble() < UNICAST_LOSS ? () -> {} : arrival));
        sendNext();
      }
    }

    private void release() {
      multicast.addAll(held);
      held.clear();
      sendNext();
    }

    private void sendNext() {
      Frame frame = busy ? null : multicast.isEmpty() ? unicast.poll() : multicast.poll();
      if (frame != null) {
        busy = true;
        airNanos += frame.airNanos;
        clock.at(
            clock.nowNanos() + frame.airNanos,
            () -> {
              busy = false;
              frame.arrival.run();
              sendNext();
            });
      }
    }
  }
}
