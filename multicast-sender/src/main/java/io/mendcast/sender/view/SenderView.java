package io.mendcast.sender.view;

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
    List<Window> windows) {
  /**
   * A receiver, or a proxy with the mean of those behind it.
   *
   * @param address its own, or if it is {@code proxied}, that of the proxy that spoke for it
   */
  public record Peer(
      long id,
      @Nullable InetSocketAddress address,
      boolean proxied,
      long receivers,
      double loss,
      double residualLoss) {}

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
