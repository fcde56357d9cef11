package io.mendcast.protocol.paths;

import com.google.common.collect.EvictingQueue;
import io.mendcast.protocol.engine.Router;
import io.mendcast.protocol.message.Hello;
import io.mendcast.protocol.message.Message;
import io.mendcast.protocol.message.Presence;
import io.mendcast.protocol.message.Reception;
import io.mendcast.protocol.message.Report;
import io.mendcast.protocol.paths.PathHealth.State;
import io.mendcast.protocol.peers.Roster;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.OptionalDouble;
import java.util.Queue;
import java.util.stream.IntStream;

/**
 * What a sender learns of its paths from the receivers that report to it directly. One with several
 * paths tells of each in a hello. For any other, its reports tell of the path that they come by.
 */
final class PathAudience {
  /** Receivers that are asked speak at least every 10 s. */
  private static final long FORGET_NANOS = 25_000_000_000L;

  /** The hellos that a receiver sends together arrive within this time of each other. */
  private static final long TOGETHER_NANOS = 500_000_000;

  private static final long UNHEARD = Long.MIN_VALUE;

  private static final class Listener {
    final long[] heardNanos;

    /** NaN until it is measured. */
    final double[] loss;

    long latestNanos;
    boolean merges;
    boolean hasDeadPath;

    Listener(int paths) {
      heardNanos = new long[paths];
      loss = new double[paths];
      Arrays.fill(heardNanos, UNHEARD);
    }

    boolean hears(int path) {
      return heardNanos[path] > latestNanos - (hasDeadPath ? TOGETHER_NANOS : FORGET_NANOS);
    }
  }

  private final int paths;
  private boolean lanes;

  /** In the order in which they were last heard. */
  private final Map<Long, Listener> listeners = new LinkedHashMap<>();

  /** The last to say goodbye. The hellos that check their paths may come after it. */
  private final Queue<Long> stopped = EvictingQueue.create(64);

  PathAudience(int paths) {
    this.paths = paths;
  }

  /** Notes that each path has a lane. A report then counts the other lanes as lost too. */
  void expectLanes() {
    lanes = true;
  }

  void handle(Message message, int path, long nowNanos) {
    if (message instanceof Hello hello && hello.stopping()) {
      listeners.remove(hello.speaker());
      stopped.add(hello.speaker());
    }
    if (path == Router.SYSTEM_ROUTE) {
      return;
    }
    if (message instanceof Hello hello
        && hello.news() != null
        && !stopped.contains(hello.speaker())) {
      Hello.PathNews news = hello.news();
      Listener listener = hear(hello.speaker(), path, news.measured(), news.loss(), nowNanos);
      listener.merges = true;
      listener.hasDeadPath = news.anotherIsDead();
    } else if (message instanceof Report report) {
      handleReception(report.speaker(), report.reception(), path, nowNanos);
    } else if (message instanceof Presence.CheckIn checkIn) {
      handleReception(checkIn.speaker(), checkIn.reception(), path, nowNanos);
    }
  }

  /** A path is dead if nobody hears it, and a receiver says that it lacks one. */
  List<PathHealth> health(long nowNanos) {
    listeners.values().removeIf(listener -> nowNanos - listener.latestNanos > FORGET_NANOS);
    boolean missed = listeners.values().stream().anyMatch(listener -> listener.hasDeadPath);
    return IntStream.range(0, paths).mapToObj(path -> health(path, missed)).toList();
  }

  private PathHealth health(int path, boolean missed) {
    double[] losses =
        listeners.values().stream()
            .filter(listener -> listener.hears(path))
            .mapToDouble(listener -> listener.loss[path])
            .toArray();
    OptionalDouble mean = Arrays.stream(losses).filter(Double::isFinite).average();
    return new PathHealth(
        path,
        losses.length > 0 ? State.WORKING : missed ? State.DEAD : State.UNKNOWN,
        mean.isPresent() ? mean.getAsDouble() : null,
        null,
        0,
        false,
        losses.length);
  }

  private void handleReception(long id, Reception reception, int path, long nowNanos) {
    Listener known = listeners.get(id);
    if (known == null || !known.merges) {
      hear(id, path, reception.measured() && !lanes, reception.loss(), nowNanos);
    }
  }

  private Listener hear(long id, int path, boolean measured, double loss, long nowNanos) {
    Listener known = listeners.remove(id);
    Listener listener = known != null ? known : new Listener(paths);
    listener.heardNanos[path] = nowNanos;
    listener.loss[path] = measured ? loss : Double.NaN;
    listener.latestNanos = nowNanos;
    listeners.put(id, listener);
    if (listeners.size() > Roster.MAX_CHILDREN) {
      listeners.remove(listeners.keySet().iterator().next());
    }
    return listener;
  }
}
