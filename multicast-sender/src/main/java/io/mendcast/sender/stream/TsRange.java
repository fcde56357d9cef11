package io.mendcast.sender.stream;

import io.mendcast.codec.ts.Content;
import io.mendcast.protocol.engine.Datagram;

/**
 * The TS packets that are lost with a packet. One that is cut across two packets is in both.
 *
 * @param first the number of the first in the stream
 * @param contents what each carries
 * @param pids the PID of each
 * @param lane of the video in them, or {@link Datagram#NO_LANE} if all paths carry them
 */
@SuppressWarnings("ArrayRecordComponent")
public record TsRange(long first, Content[] contents, short[] pids, int lane) {}
