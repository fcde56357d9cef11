package io.mendcast.runtime.channel;

import io.mendcast.concealment.pes.Mending;
import io.mendcast.input.capture.EncodingStats;
import io.mendcast.input.udp.InputStats;
import io.mendcast.runtime.output.OutputStats;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A channel's counts since it started. The components of its parts are the fields of the JSON.
 *
 * @param engine the stats of the sender, the receiver or the proxy
 * @param input of a sender
 * @param outputs of all of a receiver's outputs together
 * @param link for a role that uses a group
 * @param concealment of a receiver that conceals
 * @param encoding of a sender that encodes
 * @param paths of a stream that has several; they are not among the parts
 */
public record ChannelTotals(
    Record engine,
    @Nullable InputStats input,
    @Nullable OutputStats outputs,
    @Nullable LinkStats link,
    Mending.@Nullable Totals concealment,
    @Nullable EncodingStats encoding,
    List<PathStatus> paths) {
  /** The totals of a role that neither conceals nor encodes. */
  public ChannelTotals(
      Record engine,
      @Nullable InputStats input,
      @Nullable OutputStats outputs,
      @Nullable LinkStats link) {
    this(engine, input, outputs, link, null, null, List.of());
  }

  /** The totals of a role that has no input. */
  public ChannelTotals(Record engine, @Nullable OutputStats outputs, @Nullable LinkStats link) {
    this(engine, null, outputs, link);
  }

  /** How often an interface went down or changed its address, and what it was too slow for. */
  public record LinkStats(long linkFaults, long datagramsDropped) {}

  /** Returns the parts that the role has. */
  public List<Record> parts() {
    List<Record> parts = new ArrayList<>(List.of(engine));
    if (input != null) {
      parts.add(input);
    }
    if (outputs != null) {
      parts.add(outputs);
    }
    if (link != null) {
      parts.add(link);
    }
    if (concealment != null) {
      parts.add(concealment);
    }
    if (encoding != null) {
      parts.add(encoding.totals());
    }
    return parts;
  }
}
