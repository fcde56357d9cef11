package io.mendcast.sender.view;

import io.mendcast.protocol.engine.Datagram;
import io.mendcast.selection.loss.LossModel;
import io.mendcast.sender.path.PathView;
import io.mendcast.sender.settings.SenderSettings;
import java.net.InetSocketAddress;
import java.time.Duration;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * How a sender and its audience fare just now, for people to look at. Its size is bounded.
 *
 * @param settings those in effect
 * @param framesIntact an estimate over all receivers and the last windows, if reports allow one
 * @param budgetShort whether some repair was lately left undone
 * @param typicalLoss the mean loss, but for receivers far beyond the others
 * @param receivers the worst, worst first
 * @param proxies the worst of those that report directly, worst first
 * @param windows the last few, oldest first
 * @param gone the latest of the receivers and proxies that fell silent without a goodbye, latest
 *     first
 * @param advice what to set, while the repair budget is too small
 * @param fewRounds whether the latency leaves time for too few rounds of repair for the worst
 *     receiver
 */
public record SenderView(
    SenderSettings settings,
    PathView path,
    @Nullable Double framesIntact,
    boolean budgetShort,
    LossModel typicalLoss,
    Duration roundTrip,
    List<Peer> receivers,
    List<Peer> proxies,
    List<Window> windows,
    List<Peer> gone,
    @Nullable BudgetAdvice advice,
    boolean fewRounds) {
  /**
   * A receiver, or a proxy with the mean of those behind it.
   *
   * @param address its own, or if it is {@code proxied}, that of the proxy that spoke for it
   * @param name what it calls itself: printable text from the network, of at most 63 bytes
   * @param silence for how long it has not been heard
   */
  public record Peer(
      long id,
      @Nullable InetSocketAddress address,
      boolean proxied,
      long receivers,
      double loss,
      double residualLoss,
      @Nullable String name,
      Duration silence) {
    /** Returns its name, or else its own address, or else its id. */
    public String label() {
      if (name != null) {
        return name;
      }
      return address == null || proxied ? "%016x".formatted(id) : Datagram.format(address);
    }
  }

  /**
   * The repair budget that would do.
   *
   * @param worst the receiver with the highest loss that is worth repairing
   * @param loss what it is sized for, which moves only when it has really changed
   * @param receivers how many lose about as much, or more
   */
  public record BudgetAdvice(double budget, Peer worst, double loss, long receivers) {}

  /**
   * A window. Its strings have one character for each packet.
   *
   * @param open whether parity can still reach some of it in time
   * @param parity the rows sent whose newest packet is in it
   * @param packets I, P or B for the type of frame, A for audio, and - for anything else
   * @param subset # for a packet that parity covers, and else -
   * @param losses for each of the view's receivers: x for a packet that it lacks, o for one that it
   *     reported and then recovered, and else -
   */
  public record Window(
      long number, boolean open, int parity, String packets, String subset, List<String> losses) {}
}
