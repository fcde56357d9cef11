package io.mendcast.benchmarks.peers;

import io.mendcast.benchmarks.lab.Toolchain;
import java.io.IOException;
import java.util.List;
import java.util.Map;

/**
 * A tool in the comparison, Mendcast among them. Its sender takes UDP on a loopback port and sends
 * to {@link io.mendcast.benchmarks.lab.Lan#GROUP}; its receivers put out UDP on another. They run
 * until they are killed.
 */
interface Peer {
  int FEED_PORT = 4000;
  int OUTPUT_PORT = 4002;
  int GROUP_PORT = 5000;

  /** The command lines of one trial. */
  record Commands(List<String> sender, List<String> receiver) {}

  /** Returns its name on the command line. */
  String name();

  /** Returns its name in the table and the plot. */
  String title();

  /** Returns about how much of a core it takes for each receiver, at 2 Mbit/s. */
  double coresEach();

  /** Builds what it needs, or says what to install. */
  void prepare(Toolchain toolchain) throws IOException;

  /** Returns the settings that suit a case best, as KEY=VALUE words. */
  String tuned(Case conditions, Feed feed);

  Commands commands(Case conditions, Map<String, String> settings, Toolchain toolchain);
}
