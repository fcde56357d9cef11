package io.mendcast.proxy;

/**
 * A proxy's state, and its totals since it started.
 *
 * @param connected whether an upstream address reaches a sender
 * @param children the receivers and proxies that report to it
 * @param receivers the receivers behind it, at any depth
 * @param duplicates answers that came twice, or too late to be of use
 * @param loops how often an upstream address turned out to lead back here
 * @param datagramsRejected stray, damaged and inconsistent datagrams, and those past a limit
 * @param answersRefused how often an answer, or a whole session, found no room
 */
public record ProxyStats(
    boolean connected,
    long children,
    long receivers,
    long reports,
    long summariesReceived,
    long summariesSent,
    long duplicates,
    long loops,
    long datagramsRejected,
    long answersRefused) {}
