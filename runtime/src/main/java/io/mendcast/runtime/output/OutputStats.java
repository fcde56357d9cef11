package io.mendcast.runtime.output;

/**
 * The totals of one output, or of several.
 *
 * @param outputPacketsDropped packets that a file or a pipe was too slow to take
 * @param outputsFailed outputs that have failed for good
 * @param httpClients HTTP clients that are connected now
 * @param httpClientsDropped HTTP clients that were too slow
 */
public record OutputStats(
    long outputPacketsDropped, int outputsFailed, int httpClients, long httpClientsDropped) {
  static final OutputStats NONE = new OutputStats(0, 0, 0, 0);

  OutputStats plus(OutputStats other) {
    return new OutputStats(
        outputPacketsDropped + other.outputPacketsDropped,
        outputsFailed + other.outputsFailed,
        httpClients + other.httpClients,
        httpClientsDropped + other.httpClientsDropped);
  }
}
