package io.mendcast.benchmarks.lab;

import java.nio.file.Path;
import java.util.List;

/** A way to carry a file to {@link Lan#GROUP}. Its processes end by themselves, with status 0. */
interface Tool {
  String name();

  /** Returns the command that sends a file in real time. */
  List<String> sender(Path input);

  /** Returns the command that joins the group and writes the stream to a file. */
  List<String> receiver(Path output);

  /** Returns the nftables expression that picks the stream out of the sender's datagrams. */
  String sourceMatch();

  /** Returns the same for repair. */
  String repairMatch();
}
