package io.mendcast.sender.budget;

import io.mendcast.protocol.message.Lack;
import io.mendcast.selection.model.Allowance;
import io.mendcast.selection.model.Plan;
import io.mendcast.sender.settings.SenderSettings;
import io.mendcast.sender.stream.DatagramSizes;
import java.util.List;
import java.util.function.IntToDoubleFunction;
import java.util.function.Supplier;

/**
 * Says what repair may spend, and at what price. All of it takes time on the link, which is counted
 * in rows of parity. Parity also draws on the repair budget, and a resend to one receiver on the
 * unicast budget. A packet pays the {@link Price} of whichever of its two limits is tighter.
 */
public final class Spending {
  /** A budget's surplus is to be spent within so many seconds, or latencies if those are longer. */
  private static final double BUDGET_HORIZON = 3;

  /** A backlog is to be cleared within so many latencies. Fewer make the price swing. */
  private static final double LINK_HORIZON = 8;

  /**
   * What a packet is taken to be worth if it is bought without weighing: the frame that it is in.
   */
  public static final double UNWEIGHED = 1;

  private final Supplier<SenderSettings> settings;
  private final PacedLink link;
  private final int rowBytes;
  private final Budget parity;
  private final Budget unicast;
  private final Price linkPrice;
  private final Price parityPrice;
  private final Price unicastPrice;

  /** The most that a plan of this window has left unbought. Its other plans leave much the same. */
  private List<Double> unbought = List.of();

  private long windowNanos = -1;
  private double sourceBytes;
  private double encoderRate;

  /** The rows that the last window earned, from the tighter limit. */
  private double incomeRows;

  private double price;
  private boolean ended;

  public Spending(Supplier<SenderSettings> settings, PacedLink link, DatagramSizes sizes) {
    this.settings = settings;
    this.link = link;
    rowBytes = sizes.parityBytes(sizes.payloadBytes(), 0);
    SenderSettings first = settings.get();
    encoderRate = first.encodedRate();
    parity = new Budget(first.repairBudget(), first.latencyNanos());
    unicast = new Budget(first.unicastBudget(), first.latencyNanos());
    double latencySeconds = (double) first.latencyNanos() / 1e9;
    parityPrice = new Price(BUDGET_HORIZON * Math.max(1, latencySeconds));
    unicastPrice = new Price(BUDGET_HORIZON * Math.max(1, latencySeconds));
    linkPrice = new Price(LINK_HORIZON * latencySeconds);
    // Until plans tell, a row is taken to cost a frame if the budget cannot repair all.
    price = first.repairBudget() < 2 * first.assumedLoss() ? UNWEIGHED : Allowance.FLOOR_PRICE;
  }

  /** Takes over a change of the budgets, or of the copies that a stated unicast budget pays for. */
  public void reconfigure() {
    SenderSettings now = settings.get();
    double copies = now.automatic().copies() ? 0 : link.costs().copies() * (1 + now.repairBudget());
    parity.setShare(now.repairBudget());
    unicast.setShare(Math.max(0, now.unicastBudget() - copies));
  }

  /** Takes a datagram of the stream that has left. */
  public void earn(int bytes, long nowNanos) {
    windowNanos = windowNanos < 0 ? nowNanos : windowNanos;
    sourceBytes += bytes;
    parity.earn(bytes);
    unicast.earn(bytes);
  }

  /**
   * Takes source bytes that were left out: parity gets their place on the link, and their share.
   */
  public void earnUnsent(double bytes) {
    parity.earn(bytes);
    parity.add(bytes);
  }

  /** Takes the rate that a live encoder is free to use, in bit/s. Parity may use what it leaves. */
  public void setEncoderRate(double bitsPerSecond) {
    encoderRate = bitsPerSecond;
  }

  /** Returns how many bytes of parity the budget has saved. */
  public double parityBytes() {
    return parity.bytes();
  }

  /** Returns how many bytes the unicast budget has saved. */
  public double unicastBytes() {
    return unicast.bytes();
  }

  /** Returns how many of those can go and leave top-ups all their income, and their reserve. */
  public double spareUnicastBytes() {
    return unicast.surplusBytes();
  }

  public void spendOnParity(int bytes) {
    parity.spend(bytes);
  }

  public void spendOnResend(int bytes) {
    unicast.spend(bytes);
  }

  /** Learns from a plan what parity is worth. A row that it did not weigh still beat the price. */
  public void handlePlan(Plan plan) {
    List<Double> demand = plan.demand();
    for (int row = 0; row < plan.parity(); row++) {
      handleRowWanted(row < demand.size() ? demand.get(row) : Math.max(UNWEIGHED, 2 * price));
    }
    if (demand.size() - plan.parity() > unbought.size()) {
      unbought = demand.subList(plan.parity(), demand.size());
    }
  }

  /** Learns what a resend of so many bytes to one receiver is worth, whether or not it is sent. */
  public void handleResendWanted(double worth, int bytes) {
    unicastPrice.record(worth, (double) bytes / rowBytes);
    linkPrice.record(worth, rows((double) link.unicastNanos(bytes)));
  }

  /** Brings the prices up to date, when a window closes. */
  public void closeWindow(long nowNanos) {
    double seconds = (double) (nowNanos - windowNanos) / 1e9;
    if (settings.get().automatic().repairBudget()) {
      earnUnsent(Math.max(0, encoderRate / Byte.SIZE * seconds - sourceBytes));
    }
    reconfigure();
    unbought.forEach(this::handleRowWanted);
    unbought = List.of();
    double earnedRows = parity.closeWindow(nowNanos) / rowBytes;
    double roomRows = rows(seconds * 1e9 - link.closeWindow());
    parityPrice.openWindow(earnedRows, seconds);
    unicastPrice.openWindow(unicast.closeWindow(nowNanos) / rowBytes, seconds);
    linkPrice.openWindow(roomRows, isLinkLimited() ? seconds : 0);
    incomeRows = isLinkLimited() ? Math.max(0, Math.min(earnedRows, roomRows)) : earnedRows;
    if (parityPrice.isKnown()) {
      price = forParity(rowBytes, nowNanos).price().applyAsDouble((int) (incomeRows / 2));
    }
    windowNanos = nowNanos;
    sourceBytes = 0;
  }

  /** Notes that the stream has ended, so there is nothing left to save for. */
  public void handleEnd() {
    ended = true;
  }

  /** Returns the price of the present window's middle row of parity, in frames of damage. */
  public double price() {
    return price;
  }

  /** Returns whether repair wants more time on the link than the stream leaves. */
  public boolean isLinkFull() {
    return isLinkLimited() && linkPrice.at(0) > Allowance.FLOOR_PRICE;
  }

  /** Returns what may be spent now on rows of parity of so many bytes. */
  public Allowance forParity(int bytes, long nowNanos) {
    Allowance all = within(parity, parityPrice, bytes, onLink(link.groupNanos(bytes), nowNanos));
    return all.hasToSpare(1)
        ? all
        : new Allowance(all.parity(), (int) Math.ceil(incomeRows), all.price());
  }

  /** Returns what may be spent now on resends of so many bytes to one receiver. */
  public Allowance forResends(int bytes, long nowNanos) {
    Allowance onLink = onLink(link.unicastNanos(bytes), nowNanos);
    // On a radio the time of a resend is known, so a budget that nobody stated need not limit it.
    boolean free = settings.get().automatic().unicastBudget() && link.costs().radio();
    return free ? onLink : within(unicast, unicastPrice, bytes, onLink);
  }

  /** Returns what the link allows, of packets that each take so long. */
  private Allowance onLink(long nanos, long nowNanos) {
    if (nanos == 0) {
      return Allowance.of(Lack.MAX_SPAN);
    }
    int packets = (int) Math.min(link.roomNanos(nowNanos) / (double) nanos, Lack.MAX_SPAN);
    return new Allowance(
        packets,
        packets,
        prices(linkPrice, rows(link.surplusNanos(nowNanos)), rows((double) nanos)));
  }

  /** Returns as much of that as a budget allows too. */
  private Allowance within(Budget budget, Price its, int bytes, Allowance onLink) {
    int packets = (int) Math.min(budget.bytes() / bytes, onLink.parity());
    IntToDoubleFunction prices =
        prices(its, budget.surplusBytes() / rowBytes, (double) bytes / rowBytes);
    return new Allowance(
        packets, packets, n -> Math.max(prices.applyAsDouble(n), onLink.price().applyAsDouble(n)));
  }

  /** Returns the price of packet number n from now, if each takes so many rows of the surplus. */
  private IntToDoubleFunction prices(Price limit, double surplus, double rowsEach) {
    return n -> {
      double each = ended ? 0 : limit.at(surplus - (n + 0.5) * rowsEach);
      return each > Allowance.FLOOR_PRICE
          ? Math.max(Allowance.FLOOR_PRICE, each * rowsEach)
          : Allowance.FLOOR_PRICE;
    };
  }

  private void handleRowWanted(double worth) {
    parityPrice.record(worth, 1);
    linkPrice.record(worth, isLinkLimited() ? 1 : 0);
  }

  /** Returns whether the link is known to have a limit. */
  public boolean isLinkLimited() {
    return link.groupNanos(rowBytes) > 0;
  }

  /** Returns a time on the link in rows; 0 if the link has no known limit. */
  private double rows(double nanos) {
    return isLinkLimited() ? nanos / (double) link.groupNanos(rowBytes) : 0;
  }
}
