package io.mendcast.runtime.diagnosis;

import io.mendcast.input.capture.EncodingStats;
import io.mendcast.input.udp.InputStats;
import io.mendcast.proxy.ProxyStats;
import io.mendcast.receiver.ReceiverStats;
import io.mendcast.runtime.channel.ChannelTotals;
import io.mendcast.runtime.output.OutputStats;
import io.mendcast.sender.view.SenderStats;
import java.util.List;
import java.util.function.ToLongFunction;

/** Finds the counters of lost data that have risen lately. */
final class LostData {
  /** A busy instant may cost an encoder a few pictures, which nobody sees. */
  private static final int SKIPPED_PICTURES = 10;

  /** A counter, the rise that matters, and words with a place for that rise. */
  private record Rule(
      ToLongFunction<ChannelTotals> counter, int least, Cause cause, String words) {}

  private static final List<Rule> RULES =
      List.of(
          new Rule(
              counter(InputStats.class, InputStats::inputDatagramsLost),
              1,
              Cause.INPUT_LOSS,
              "The input has lately lost datagrams (%s), so every receiver has gaps. Mend the link"
                  + " from the encoder."),
          new Rule(
              counter(EncodingStats.Totals.class, EncodingStats.Totals::framesSkipped),
              SKIPPED_PICTURES,
              Cause.LIMIT,
              "This host is too slow to encode, and has lately skipped %s pictures. Send a smaller"
                  + " picture."),
          limit(
              counter(OutputStats.class, OutputStats::outputPacketsDropped),
              "An output takes the stream too slowly, and has lately lost packets (%s). Check its"
                  + " reader."),
          limit(
              counter(ReceiverStats.class, ReceiverStats::packetsPlayedEarly),
              "The latency holds more than the buffer can, so packets are played early (%s lately)."
                  + " Lower the sender's latency."),
          limit(
              counter(ReceiverStats.class, ReceiverStats::packetsOverLimit),
              "The receiver has no room for some datagrams (%s lately), so repair may fail."),
          limit(
              counter(SenderStats.class, SenderStats::packetsNotSent),
              "The stream is faster than the link, so packets are left out (%s lately). Lower its rate, or raise the link's."),
          limit(
              counter(ChannelTotals.LinkStats.class, ChannelTotals.LinkStats::datagramsDropped),
              "This host's link is slower than what it sends, so datagrams are dropped (%s lately)."
                  + " Lower the bit rate."),
          limit(
              counter(SenderStats.class, SenderStats::receiversRefused),
              "Too many receivers report directly, so reports are refused (%s lately). Add a proxy."),
          limit(
              counter(ProxyStats.class, ProxyStats::answersRefused),
              "Too many receivers or streams use this proxy, so reports are refused (%s lately). Add"
                  + " another proxy."));

  private LostData() {}

  static List<Finding> of(Reading reading) {
    return RULES.stream()
        .<Finding>mapMulti(
            (rule, found) -> {
              long rise =
                  rule.counter.applyAsLong(reading.totals())
                      - rule.counter.applyAsLong(reading.earlier());
              if (rise >= rule.least) {
                found.accept(rule.cause.says(rule.words.formatted(rise)));
              }
            })
        .toList();
  }

  private static Rule limit(ToLongFunction<ChannelTotals> counter, String words) {
    return new Rule(counter, 1, Cause.LIMIT, words);
  }

  /** Reads 0 from a channel without that part. */
  private static <T> ToLongFunction<ChannelTotals> counter(Class<T> part, ToLongFunction<T> field) {
    return totals ->
        totals.parts().stream().filter(part::isInstance).map(part::cast).mapToLong(field).sum();
  }
}
