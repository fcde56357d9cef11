package io.mendcast.sender.view;

/**
 * A sender's totals since it started. Bytes are those of whole datagrams.
 *
 * @param unicastPackets packets that were resent to single receivers
 * @param heartbeats datagrams to the group with neither a packet nor parity
 * @param receivers how many receivers have been heard lately, directly or through proxies
 * @param proxies how many proxies report directly
 * @param meanLoss the share of packets that the network loses, by the receivers' word
 * @param meanResidualLoss the share that they leave out of their output
 * @param datagramsRejected stray and damaged datagrams, and reports that fit no poll
 * @param inputBytesSkipped junk in the input
 * @param inputBytesDropped frames that were left out to pay for repair
 * @param inputBytesSaved what compaction left out
 * @param oldReceivers how many receivers of 0.1.0, which cannot read a compact stream, have been
 *     heard lately. They are not among the other receivers.
 * @param receiversGone how many receivers are listed as having fallen silent without a goodbye
 * @param receiversRefused reports that were dropped, since too many receivers report directly
 * @param packetsNotSent packets that were left out, since they waited too long for a narrow link
 */
public record SenderStats(
    long sourcePackets,
    long sourceBytes,
    long repairPackets,
    long repairBytes,
    long unicastPackets,
    long unicastBytes,
    long heartbeats,
    long feedbackPackets,
    long receivers,
    long proxies,
    double meanLoss,
    double meanResidualLoss,
    long datagramsRejected,
    long inputBytesSkipped,
    long inputBytesDropped,
    long inputBytesSaved,
    long oldReceivers,
    long receiversGone,
    long receiversRefused,
    long packetsNotSent) {
  /**
   * Returns repair bytes as a share of source bytes: the figure that the budget limits. Bytes that
   * were dropped or saved count as source, and come off the repair.
   */
  public double repairOverhead() {
    long unsent = inputBytesDropped + inputBytesSaved;
    return sourceBytes == 0
        ? 0
        : (double) Math.max(0, repairBytes - unsent) / (double) (sourceBytes + unsent);
  }

  /** Returns unicast bytes as a share of source bytes: the figure that their budget limits. */
  public double unicastOverhead() {
    return sourceBytes == 0 ? 0 : (double) unicastBytes / (double) sourceBytes;
  }

  /** Returns the share of the source bytes that compaction saved. */
  public double savedShare() {
    return (double) inputBytesSaved / (double) Math.max(1, sourceBytes + inputBytesSaved);
  }
}
