package io.mendcast.sender;

/**
 * A sender's totals since it started. Bytes are those of whole datagrams.
 *
 * @param heartbeats datagrams to the group with neither a packet nor parity
 * @param receivers how many receivers have been heard lately, directly or through proxies
 * @param proxies how many proxies report directly
 * @param meanLoss the share of packets that the network loses, by the receivers' word
 * @param meanResidualLoss the share that they leave out of their output
 * @param datagramsRejected stray and damaged datagrams, and reports that fit no poll
 * @param inputBytesSkipped junk in the input
 */
public record SenderStats(
    long sourcePackets,
    long sourceBytes,
    long repairPackets,
    long repairBytes,
    long heartbeats,
    long feedbackPackets,
    long receivers,
    long proxies,
    double meanLoss,
    double meanResidualLoss,
    long datagramsRejected,
    long inputBytesSkipped) {
  /** Returns repair bytes as a share of source bytes: the figure that the budget limits. */
  public double repairOverhead() {
    return sourceBytes == 0 ? 0 : (double) repairBytes / (double) sourceBytes;
  }
}
