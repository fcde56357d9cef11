package io.mendcast.benchmarks.drills;

import com.google.common.io.MoreFiles;
import com.google.common.io.RecursiveDeleteOption;
import io.mendcast.benchmarks.edits.EditsDrill;
import io.mendcast.benchmarks.lab.Lan;
import io.mendcast.benchmarks.paths.LaneDrill;
import io.mendcast.benchmarks.paths.PathDrills;
import java.io.IOException;
import java.io.PrintWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.ExitCode;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

/** The {@code benchmarks/drill} command. */
@Command(
    name = "benchmarks/drill",
    description = "Puts real processes through faults, in network namespaces.")
@SuppressWarnings("NullAway.Init") // picocli fills the fields.
final class DrillCommand implements Callable<Integer> {
  private static final Set<String> LONG =
      Set.of("lanes", "soak", "edits", "sync-share", "sync-screen");

  private interface Drill {
    /** Returns what it has seen, or throws what went wrong. */
    String run(Testbed testbed) throws IOException, InterruptedException;
  }

  @Spec private CommandSpec spec;

  @Parameters(
      paramLabel = "DRILL",
      description =
          "See docs/internals/stress-tests.md. Default: all but lanes, soak, edits and sync-*.")
  private List<String> names = new ArrayList<>();

  @Option(names = "--minutes", paramLabel = "N", description = "Of soak and sync-*. Default: 20.")
  private int minutes = 20;

  @Option(names = "--clip", paramLabel = "FILE", description = "For lanes. Default: the demo's.")
  private @Nullable Path clip;

  @Option(names = "--help", usageHelp = true, description = "Show this help.")
  boolean help;

  private final Path launcher;
  private final Path input;
  private final Map<String, Drill> drills = new LinkedHashMap<>();

  DrillCommand(Path checkout, Path input) {
    launcher = checkout.resolve("mendcast");
    this.input = input;
    drills.put("restart", FaultDrills::restart);
    drills.put("freeze", FaultDrills::freeze);
    drills.put("link", FaultDrills::link);
    drills.put("no-carrier", HostDrills::noCarrier);
    drills.put("no-address", HostDrills::noAddress);
    drills.put("late-name", HostDrills::lateName);
    drills.put("from-loopback", HostDrills::fromLoopback);
    drills.put("vpn", HostDrills::vpn);
    drills.put("addresses-ipv4", HostDrills::addressesIpv4);
    drills.put("addresses-ipv6", HostDrills::addressesIpv6);
    drills.put("groups", FaultDrills::groups);
    drills.put("ipv6", FaultDrills::ipv6);
    drills.put("source-ipv4", FaultDrills::sourceIpv4);
    drills.put("source-ipv6", FaultDrills::sourceIpv6);
    drills.put(
        "edits",
        testbed ->
            new EditsDrill(testbed.senderHost, launcher, input, testbed.file("mendcast.toml"))
                .run(testbed.input::isLoopedIn));
    drills.put(
        "paths",
        testbed -> paths(testbed).twoNetworks(Duration.ofMillis(100), Duration.ofSeconds(10)));
    drills.put("antennas", testbed -> paths(testbed).oneNetwork());
    drills.put("unicast", testbed -> paths(testbed).unicastThroughNat());
    drills.put(
        "lanes",
        testbed -> new LaneDrill(launcher, clip == null ? input : clip, testbed.file("")).run());
    drills.put("junk", SecurityDrills::junk);
    drills.put("junk-sealed", SecurityDrills::junkSealed);
    drills.put("replay", SecurityDrills::replay);
    drills.put("keys", SecurityDrills::keys);
    drills.put("stray-unicast", StrayDrills::unicast);
    drills.put("stray-group", StrayDrills::otherGroup);
    drills.put("releases", testbed -> ReleaseDrill.of(checkout, testbed).plain());
    drills.put("releases-sealed", testbed -> ReleaseDrill.of(checkout, testbed).sealed());
    drills.put("releases-compact", testbed -> ReleaseDrill.of(checkout, testbed).compact());
    drills.put("watch", WatchDrill::run);
    drills.put("delay-screen", WatchDrill::delayByScreen);
    drills.put("delay-share", WatchDrill::delayByShare);
    drills.put("share", ShareDrill::run);
    drills.put("hls", HlsDrill::plain);
    drills.put("hls-encode", HlsDrill::encoded);
    drills.put("sync-share", testbed -> SyncDrill.byShare(testbed, length()));
    drills.put("sync-screen", testbed -> SyncDrill.byScreen(testbed, length()));
    drills.put("soak", testbed -> SoakDrill.run(testbed, length()));
  }

  /** Runs drills with the demo clip of the checkout that {@code mendcast.root} names. */
  public static void main(String[] args) {
    Path checkout = Path.of(System.getProperty("mendcast.root", "."));
    Path clip = checkout.resolve("cli/src/main/resources/io/mendcast/cli/demo.ts");
    System.exit(new CommandLine(new DrillCommand(checkout, clip)).execute(args));
  }

  @Override
  public Integer call() throws IOException, InterruptedException {
    if (!drills.keySet().containsAll(names) || minutes < 1) {
      throw new ParameterException(
          spec.commandLine(), "choose drills from " + drills.keySet() + ", and at least 1 minute");
    }
    boolean passed = true;
    for (Map.Entry<String, Drill> drill : drills.entrySet()) {
      if (names.isEmpty() ? !LONG.contains(drill.getKey()) : names.contains(drill.getKey())) {
        passed &= run(drill.getKey(), drill.getValue());
      }
    }
    return passed ? ExitCode.OK : ExitCode.SOFTWARE;
  }

  private PathDrills paths(Testbed testbed) {
    return new PathDrills(launcher, input, testbed.file(""));
  }

  private Duration length() {
    return Duration.ofMinutes(minutes);
  }

  private boolean run(String name, Drill drill) throws IOException, InterruptedException {
    PrintWriter out = spec.commandLine().getOut();
    Path folder = Files.createTempDirectory("mendcast-" + name);
    try (Lan lan = Lan.create()) {
      out.println(name + ": " + drill.run(new Testbed(lan, launcher, input, folder)));
    } catch (IOException e) {
      out.println(name + " FAILED: " + e.getMessage() + " (logs and outputs: " + folder + ")");
      return false;
    } finally {
      out.flush();
    }
    MoreFiles.deleteRecursively(folder, RecursiveDeleteOption.ALLOW_INSECURE);
    return true;
  }
}
