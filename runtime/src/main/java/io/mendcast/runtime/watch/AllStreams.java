package io.mendcast.runtime.watch;

import com.google.common.collect.HashMultiset;
import com.google.common.collect.Multiset;
import io.mendcast.discovery.FoundStream;
import io.mendcast.discovery.Search;
import io.mendcast.runtime.channel.ChannelRunner.State;
import io.mendcast.runtime.channel.NetworkWait;
import io.mendcast.runtime.channel.ReceiverChannel;
import io.mendcast.runtime.diagnosis.Cause;
import io.mendcast.runtime.diagnosis.Diagnoser;
import io.mendcast.runtime.diagnosis.Finding;
import io.mendcast.runtime.diagnosis.Journal;
import io.mendcast.runtime.keys.CipherWarmUp;
import io.mendcast.runtime.keys.WireFactory;
import io.mendcast.runtime.lineup.ListedChannel;
import io.mendcast.runtime.lineup.Member;
import io.mendcast.runtime.output.Output;
import io.mendcast.runtime.recording.Recorder;
import io.mendcast.text.Failure;
import io.mendcast.text.Listing;
import io.mendcast.transport.endpoint.Endpoint;
import io.mendcast.transport.http.AllowedOrigins;
import io.mendcast.transport.socket.RareWarning;
import io.mendcast.transport.socket.SystemClock;
import io.mendcast.web.WebSite;
import java.io.Closeable;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** {@code receive --all}: keeps a {@link ServedStream} for each stream that is announced. */
public final class AllStreams implements Member {
  private static final Logger LOG = LoggerFactory.getLogger(AllStreams.class);

  /**
   * Anyone on the link can announce streams, and anyone who reaches the site can ask for them.
   *
   * @param listed a stream that is only listed costs a few kilobytes
   * @param joined one that is joined costs threads, sockets and what the site keeps of it
   */
  record Limits(int listed, int joined) {
    static final Limits USUAL = new Limits(200, 50);

    String tooMany() {
      return "more streams are announced, and --all lists only the first %d; --name chooses a sender"
          .formatted(listed);
    }

    String noRoom() {
      return "--all joins at most %d streams at once; the next waits until one is left"
          .formatted(joined);
    }
  }

  /** A request ends the wait at once. */
  private static final long STEP_MILLIS = 250;

  /** Makes the receiver of a stream, not yet open. */
  public interface Receivers {
    ReceiverChannel make(FoundStream stream, WireFactory wires, Output.Opener output);
  }

  /**
   * What it is made of.
   *
   * @param only the name that a stream must answer to, or null for any
   * @param recording what the MP4 file of each stream is named after, if they are recorded
   * @param key null if there is none
   * @param awaitWarmUp returns when the JVM is ready for a receiver to start
   */
  public record Setup(
      NetworkWait.Attempt<Search> searches,
      @Nullable String only,
      Endpoint.Web site,
      AllowedOrigins origins,
      @Nullable Path recording,
      @Nullable WireFactory key,
      Receivers receivers,
      Runnable awaitWarmUp) {}

  private record Opened(Setup setup, Closeable site) {}

  private final String name;
  private final NetworkWait.Attempt<Setup> maker;
  private final Journal journal;
  private final Limits limits;
  private final NetworkWait networkWait = new NetworkWait("");
  private final Semaphore news = new Semaphore(0);
  private final CompletableFuture<Optional<Throwable>> ended = new CompletableFuture<>();
  private final RareWarning tooMany = new RareWarning(LOG);
  private final RareWarning noRoom = new RareWarning(LOG);
  private final RareWarning noPlace = new RareWarning(LOG);

  /** By name in lower case. Only its own thread uses it. */
  private final Map<String, ServedStream> served = new TreeMap<>();

  private volatile List<ListedChannel> listed = List.of();
  private volatile Listing own = Listing.NONE;
  private volatile boolean stopping;

  /** The name is that of its {@code [[channel]]}, or empty. */
  public AllStreams(String name, NetworkWait.Attempt<Setup> maker, Journal journal) {
    this(name, maker, journal, Limits.USUAL);
  }

  AllStreams(String name, NetworkWait.Attempt<Setup> maker, Journal journal, Limits limits) {
    this.limits = limits;
    this.name = name;
    this.maker = maker;
    this.journal = journal;
  }

  /** Says what lists show of every stream, in place of what its sender announces. */
  public void relist(Listing listing) {
    own = listing;
  }

  @Override
  public void start() {
    Thread thread = new Thread(this::runAndReport, "all-streams");
    thread.setDaemon(true);
    thread.start();
  }

  @Override
  public void stop() {
    stopping = true;
    networkWait.stop();
    news.release();
  }

  @Override
  public CompletableFuture<Optional<Throwable>> ended() {
    return ended.copy();
  }

  @Override
  public List<ListedChannel> listed() {
    if (ended.isDone()) {
      return ended
          .join()
          .map(cause -> itself(State.FAILED, Diagnoser.failed(cause)))
          .orElseGet(() -> itself(State.ENDED, Cause.ENDED.says("It has stopped.")));
    }
    List<ListedChannel> streams = listed;
    return streams.isEmpty()
        ? itself(State.STARTING, Diagnoser.starting(networkWait.awaited(), List.of()))
        : streams;
  }

  /** Stands in the status while there is no stream to list. */
  private List<ListedChannel> itself(State state, Finding finding) {
    return List.of(new ListedChannel(name, "receive", state, null, List.of(finding), null));
  }

  private void runAndReport() {
    try {
      Optional<Opened> opened = networkWait.retry(this::open);
      if (opened.isPresent()) {
        serve(opened.get());
      }
      ended.complete(Optional.empty());
    } catch (IOException | InterruptedException | RuntimeException | Error e) {
      ended.complete(Optional.of(e));
    }
  }

  private Opened open() throws IOException, InterruptedException {
    Setup setup = maker.run();
    if (setup.recording() != null) {
      Recorder.check(setup.recording());
    }
    // The finder would take a wrong --interface for a passing fault.
    setup.searches().run().close();
    return new Opened(setup, WebSite.keepOpen(setup.site().address(), setup.origins()));
  }

  @SuppressWarnings("try") // The site is only held open.
  private void serve(Opened opened) throws IOException, InterruptedException {
    Setup setup = opened.setup();
    try (Closeable site = opened.site();
        StreamFinder finder = new StreamFinder(setup.searches())) {
      finder.start();
      if (setup.key() != null) {
        CipherWarmUp.start();
      }
      setup.awaitWarmUp().run();
      LOG.info(
          "ready: listing up to {} announced streams, and joining up to {} of them while they are wanted",
          limits.listed(),
          limits.joined());
      try {
        while (!stopping) {
          step(setup, finder, SystemClock.nowNanos());
          if (news.tryAcquire(STEP_MILLIS, TimeUnit.MILLISECONDS)) {
            news.drainPermits();
          }
        }
      } finally {
        served.values().stream().map(ServedStream::close).toList().forEach(CompletableFuture::join);
      }
    }
  }

  private void step(Setup setup, StreamFinder finder, long nowNanos) {
    Map<String, List<FoundStream>> announced = new LinkedHashMap<>();
    for (FoundStream stream : finder.streams()) {
      if (setup.only() == null || stream.name().answersTo(setup.only())) {
        String key = stream.name().toString().toLowerCase(Locale.ROOT);
        announced.computeIfAbsent(key, first -> new ArrayList<>()).add(stream);
      }
    }
    List<Finding> ofAll = new ArrayList<>();
    for (Map.Entry<String, List<FoundStream>> each : announced.entrySet()) {
      if (served.containsKey(each.getKey())) {
        continue;
      }
      if (served.size() == limits.listed()) {
        tooMany.log("{}", limits.tooMany());
        ofAll.add(Cause.LIMIT.says(limits.tooMany()));
        break;
      }
      add(each.getKey(), each.getValue().get(0), setup);
    }
    update(announced, nowNanos);
    Multiset<String> titles = HashMultiset.create();
    served.values().forEach(each -> titles.add(each.shortTitle()));
    served.values().forEach(each -> each.show(own, titles.count(each.shortTitle()) == 1));
    listed =
        served.isEmpty()
            ? itself(State.IDLE, whyEmpty(setup, finder))
            : served.values().stream()
                .map(each -> each.listed(limits, nowNanos).with(ofAll))
                .toList();
  }

  private void add(String key, FoundStream stream, Setup setup) {
    String shown = (name.isEmpty() ? "" : name + ": ") + stream.name();
    try {
      ServedStream added = new ServedStream(shown, stream, setup, journal, news::release);
      served.put(key, added);
      LOG.info("\"{}\" is announced, and served at {}", stream.name(), added.path());
    } catch (IOException e) {
      noPlace.log("a stream is left out: {}", Failure.describe(e));
    }
  }

  private void update(Map<String, List<FoundStream>> announced, long nowNanos) {
    long joined = served.values().stream().filter(ServedStream::isJoined).count();
    for (Map.Entry<String, ServedStream> each : Map.copyOf(served).entrySet()) {
      ServedStream stream = each.getValue();
      List<FoundStream> its = announced.getOrDefault(each.getKey(), List.of());
      joined -= stream.isJoined() ? 1 : 0;
      if (!stream.update(its, joined < limits.joined(), nowNanos)) {
        served.remove(each.getKey());
        LOG.info("the stream at {} is no longer announced", stream.path());
      } else if (stream.awaitsRoom()) {
        noRoom.log("{}", limits.noRoom());
      }
      joined += stream.isJoined() ? 1 : 0;
    }
  }

  private static Finding whyEmpty(Setup setup, StreamFinder finder) {
    if (!finder.trouble().isEmpty()) {
      return Cause.NETWORK_DOWN.says(finder.trouble());
    }
    String which = setup.only() == null ? "" : " named \"" + setup.only() + "\"";
    return Cause.STARTING.says(
        "No stream" + which + " is announced; a sender announces its streams with --name.");
  }
}
