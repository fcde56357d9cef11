package io.mendcast.receiver;

/**
 * A receiver's totals since it started.
 *
 * @param sessions how many senders, or starts of a sender, it has followed
 * @param packetsReceived packets that arrived by themselves in time
 * @param packetsRecovered packets that parity rebuilt, or that were resent, in time
 * @param packetsLeftOut packets missing from the output
 * @param packetsPlayed packets in the output
 * @param duplicates packets that arrived twice, or after their time
 * @param datagramsRejected stray and damaged datagrams
 * @param secondSenders how often another sender was heard beside the one that it follows
 * @param packetsByUnicast packets that came in a copy of the stream for this receiver alone
 * @param packetsPlayedEarly packets played before their time, since the buffer cannot hold the
 *     latency
 * @param packetsOverLimit repair symbols, and datagrams of a restarted sender, that found no room
 */
public record ReceiverStats(
    long sessions,
    long packetsReceived,
    long packetsRecovered,
    long packetsLeftOut,
    long packetsPlayed,
    long bytesPlayed,
    long parityReceived,
    long reportsSent,
    long duplicates,
    long datagramsRejected,
    long secondSenders,
    long packetsByUnicast,
    long packetsPlayedEarly,
    long packetsOverLimit) {}
