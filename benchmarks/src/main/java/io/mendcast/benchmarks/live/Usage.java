package io.mendcast.benchmarks.live;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** What Linux says that some processes use. A megabyte is a million bytes. */
record Usage(double cpuSeconds, double megabytes) {
  private static final Pattern RESIDENT = Pattern.compile("VmRSS:\\s+(\\d+) kB");

  static Usage of(ProcessHandle process) throws IOException {
    Duration cpu = process.info().totalCpuDuration().orElse(Duration.ZERO);
    try {
      Matcher resident =
          RESIDENT.matcher(Files.readString(Path.of("/proc/" + process.pid(), "status")));
      long kibibytes = resident.find() ? Long.parseLong(resident.group(1)) : 0;
      return new Usage(cpu.toNanos() / 1e9, kibibytes * 1024 / 1e6);
    } catch (NoSuchFileException ended) {
      return new Usage(0, 0);
    }
  }

  /** Returns the sum over those of its children that still run. */
  static Usage ofChildren(ProcessHandle process) throws IOException {
    Usage sum = new Usage(0, 0);
    for (ProcessHandle child : process.descendants().toList()) {
      Usage more = of(child);
      sum = new Usage(sum.cpuSeconds + more.cpuSeconds, sum.megabytes + more.megabytes);
    }
    return sum;
  }
}
