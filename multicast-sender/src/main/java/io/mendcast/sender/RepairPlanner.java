package io.mendcast.sender;

import io.mendcast.codec.ts.TsFramer;
import io.mendcast.protocol.message.Lack;
import io.mendcast.protocol.message.Reception;
import io.mendcast.protocol.peers.Roster;
import io.mendcast.selection.Scheme;
import io.mendcast.selection.SurveyPrefixes;
import io.mendcast.selection.UnaskedParity;
import io.mendcast.selection.loss.LossModel;
import io.mendcast.selection.model.Allowance;
import io.mendcast.selection.model.Codeword;
import io.mendcast.selection.model.DamageModel;
import io.mendcast.selection.model.Losses;
import io.mendcast.selection.model.Plan;
import io.mendcast.selection.model.Planning;
import io.mendcast.selection.model.Problem;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Says what to send for a window: before any report, and in answer to each round's reports. */
final class RepairPlanner {
  private static final Logger LOG = LoggerFactory.getLogger(RepairPlanner.class);

  /**
   * Making up for lost parity takes about this many times the loss: the unluckiest receiver counts.
   */
  private static final double MAKE_UP = 2.5;

  /** Until it is known better, a budget under this many times the assumed loss counts as short. */
  private static final double AMPLE = 2;

  /** What a dropped frame costs a receiver, in frames: some would have been damaged anyway. */
  private static final double DROPPED_FRAME_COST = 0.75;

  /** Weighing so many packets takes time that a fast stream on a busy host does not have. */
  private static final int MANY_PACKETS = 1024;

  /** The greedy choice runs in one piece, and its time grows with the square of the losses. */
  private static final int MAX_GREEDY_LOSSES = 512;

  /** About this many loss patterns no longer fit a summary. */
  private static final int SURVEYED_GROUP = 32;

  /**
   * A search under way.
   *
   * @param origin the position of the plan's packet 0
   * @param deadlineNanos when the oldest packet at stake is past repair
   * @param lastChance whether no later round will make up for lost parity
   */
  record Job(Planning planning, long origin, long deadlineNanos, boolean lastChance) {}

  private SenderSettings settings;
  private final Sizes sizes;
  private final PacketLog log;
  private final Frames frames;
  private final Timing timing;
  private final Budget budget;
  private final Audience audience;
  private final SplittableRandom random;
  private final Scars scars = new Scars();
  private final Market market;
  private final Codewords codewords;
  private final Precautions precautions;
  private Climate climate = Climate.UNKNOWN;
  private long windowStart;
  private boolean windowRepaired;
  private double windowIncome;
  private long shortUntilNanos;
  private boolean ended;

  private boolean saidFellBack;

  RepairPlanner(
      SenderSettings settings,
      Sizes sizes,
      PacketLog log,
      Frames frames,
      Timing timing,
      Budget budget,
      Audience audience,
      SplittableRandom random) {
    this.settings = settings;
    this.sizes = sizes;
    this.log = log;
    this.frames = frames;
    this.timing = timing;
    this.budget = budget;
    this.audience = audience;
    this.random = random;
    market = new Market(settings.latencyNanos());
    codewords = new Codewords(log);
    precautions = new Precautions(sizes.maxSpan(), timing);
    if (settings.repairBudget() < AMPLE * settings.assumedLoss()) {
      fellShort(0);
    }
  }

  void reconfigure(SenderSettings changed) {
    settings = changed;
  }

  /** There is nothing left to save for. */
  void handleEnd() {
    ended = true;
  }

  /**
   * Takes a window that has just closed. Returns the search for its unasked parity, if it gets any.
   */
  @Nullable Job openWindow(long start, Scope scope, long nowNanos) {
    windowStart = start;
    windowRepaired = false;
    codewords.forgetOutside(scope);

    double earned = budget.closeWindow(nowNanos);
    audience.roster().forgetSilent(nowNanos);
    climate = Climate.of(audience.roster().cohorts());
    timing.setConditions(nowNanos < shortUntilNanos, climate.typical().rate());
    timing.setCoversWindows(
        settings.scheme().selectsSubsets()
            && precautions.coversCrowd(climate, settings.repairBudget()));
    long from = Math.max(windowStart, scope.firstOpen());
    if (from >= scope.end()) {
      return null;
    }
    windowIncome = earned / parityBytes(from, scope.end());
    market.openWindow(log.get(from).sentNanos(), windowIncome);
    Planning planning = unasked(from, scope.end(), nowNanos);
    return planning == null ? null : new Job(planning, from, deadlineNanos(from), !expectsRounds());
  }

  /**
   * Returns the search for an answer to the round's reports, or null if none lacks an open packet.
   */
  @Nullable Job answer(Scope polled, long nowNanos) {
    Scope scope = polled.forPlan(Reports.oldestOpenLoss(audience.answers(), polled, log));
    Reports reports = new Reports(audience.answers(), scope, log, frames, scars);

    if (reports.isEmpty()) {
      return null;
    }
    // Losses that earlier windows left for want of budget do not hurry this one.
    long deadlineNanos =
        deadlineNanos(reports.oldestLoss(timing.isBudgetShort() ? windowStart : 0));

    boolean lastChance = deadlineNanos - nowNanos < 2 * timing.roundNanos();
    Allowance allowance = allowanceFor(reports, scope, lastChance);
    Plan resends = withoutSearch(reports, scope, allowance);
    if (resends != null) {
      return new Job(Planning.done(resends), scope.firstOpen(), deadlineNanos, lastChance);
    }
    if (isLoneAndFast(scope) && reports.mostLosses() <= MAX_GREEDY_LOSSES) {
      Allowance all = allowance(scope.firstOpen(), scope.end());
      Planning greedy = Scheme.RADIO.start(problem(reports, scope, lastChance), all, random);
      return new Job(greedy, scope.firstOpen(), deadlineNanos, lastChance);
    }
    boolean thin = settings.scheme().selectsSubsets() && reports.isThin();
    // A loss model can stand in for a thin sample only where no parity has changed the losses yet.
    boolean untouched = !windowRepaired && 2 * (scope.end() - windowStart) > scope.open();
    if (thin && !untouched && !timing.coversWindows() && !allowance.hasToSpare(1)) {
      return new Job(Planning.done(Plan.EMPTY), scope.firstOpen(), deadlineNanos, lastChance);
    }
    Problem problem = problem(reports, scope, lastChance);
    if (thin && untouched) {
      int from = (int) Math.max(0, windowStart - scope.firstOpen());
      problem = UnaskedParity.padded(problem, from, climate.typical(), random);
    }
    Planning planning = settings.scheme().start(problem, allowance, random);
    return new Job(planning, scope.firstOpen(), deadlineNanos, lastChance);
  }

  /**
   * Returns the subsets to survey for a new window: none unless proxies speak for a large group.
   */
  List<SentCodeword> propose(Scope scope) {
    Roster roster = audience.roster();
    if (!settings.scheme().selectsSubsets()
        || scope.open() == 0
        || !expectsRounds()
        || climate.receivers() - roster.receivers().size() < SURVEYED_GROUP) {
      return List.of();
    }
    DamageModel damage = stakes(scope.firstOpen(), scope.end()).model();
    Allowance allowance = allowance(scope.firstOpen(), scope.end());
    int parity = Math.min(allowance.parity(), allowance.likely());
    return codewords.propose(
        SurveyPrefixes.around(damage, sizes.maxSpan(), climate.typical().rate(), parity),
        scope.firstOpen());
  }

  /** Ends a search, and returns the rows to send. */
  List<Codewords.Row> commit(Job job, long nowNanos) {
    Plan plan = job.planning().plan();
    if (plan.parity() == 0) {
      fellShort(nowNanos);
    }
    if (plan.fellBack() && !saidFellBack) {
      saidFellBack = true;
      LOG.warn("too many losses in a window for a full search; such windows use annealing");
    }
    windowRepaired |= plan.parity() > 0;
    market.record(plan);

    return codewords.apply(plan, job.origin());
  }

  /** Returns whether so many bytes of parity would do more good than a frame of that size. */
  boolean isWorthAFrame(double bytes) {
    double packetBytes = sizes.parityBytes(sizes.tsPackets() * TsFramer.PACKET_BYTES, 0);
    double receivers = expectsRounds() ? Math.max(1, climate.receivers()) : 1;
    return market.price(budget.bytes() / packetBytes) * bytes / packetBytes
        > receivers * DROPPED_FRAME_COST;
  }

  /** Returns the mean length of a run of losses. */
  double burst() {
    return climate.typical().burst();
  }

  /** Subsets would give up whole frames there, which costs more PSNR than scattered flaws do. */
  private boolean isLoneAndFast(Scope scope) {
    return settings.scheme() == Scheme.AUTO
        && !settings.dropFrames()
        && climate.receivers() == 1
        && scope.open() >= MANY_PACKETS;
  }

  /** With budget to spare, what one receiver of a fast stream lacks is simply sent again. */
  private @Nullable Plan withoutSearch(Reports reports, Scope scope, Allowance allowance) {
    if (!settings.scheme().selectsSubsets()
        || scope.open() < MANY_PACKETS
        || timing.isBudgetShort()) {
      return null;
    }
    int[] lost = reports.bestResent();
    return lost != null && allowance.hasToSpare(lost.length) ? Plan.resending(lost) : null;
  }

  private Allowance allowanceFor(Reports reports, Scope scope, boolean lastChance) {
    Allowance allowance = allowance(scope.firstOpen(), scope.end());
    if (!settings.scheme().selectsSubsets()) {
      return allowance;
    }
    if (timing.isBudgetShort() && !windowRepaired && 2 * reports.mostLosses() <= windowIncome) {
      // So light a window shows that the trouble behind the price is over.
      allowance = Allowance.of(Math.min(allowance.parity(), (int) windowIncome));
    }
    if (lastChance || (timing.isBudgetShort() && reports.lacking() >= Climate.LARGE_GROUP)) {
      return allowance;
    }
    double makeUp = MAKE_UP * typicalLoss().rate();
    return allowance.less(makeUp / (1 + makeUp));
  }

  private Problem problem(Reports reports, Scope scope, boolean lastChance) {
    // Lost parity is cheaper to make up for than to allow for, while rounds and budget remain.
    double crowding =
        timing.isBudgetShort() ? Math.min(1, reports.lacking() / Climate.LARGE_GROUP) : 0;
    // A lone receiver gets plain resends, each of use by itself, so it needs no caution either.
    boolean lone = timing.isBudgetShort() && reports.lacking() <= 1;
    double caution = lone ? 0 : lastChance ? 1 : crowding;
    Stakes stakes = stakes(scope.firstOpen(), scope.end());
    Map<Integer, int[]> tallies = settings.scheme().selectsSubsets() ? reports.tallies() : Map.of();
    List<SentCodeword> live = codewords.within(scope, tallies.keySet());
    List<Losses> receivers =
        reports.losses(
            stakes,
            live,
            reception -> caution * expectedLoss(reception),
            reception -> climate.weight(reception, settings.objective(), settings.repairBudget()));
    List<Codeword> extendable =
        live.stream()
            .map(
                codeword ->
                    codeword.describe(
                        scope, sizes, tallies.getOrDefault(codeword.id(), new int[0])))
            .toList();
    return new Problem(stakes.model(), receivers, extendable, sizes.maxSpan(), reports.isSampled());
  }

  private @Nullable Planning unasked(long from, long to, long nowNanos) {
    Scheme scheme = settings.scheme();
    Allowance allowance = allowance(from, to);
    int packets = (int) (to - from);
    if (scheme == Scheme.FEC) {
      return Planning.done(UnaskedParity.evenly(packets, sizes.maxSpan(), allowance.parity()));
    }
    if (!scheme.selectsSubsets() || allowance.parity() == 0) {
      return null;
    }
    if (expectsRounds()) {
      Plan plan = precautions.beforeRounds(packets, climate, allowance, settings.repairBudget());
      return plan.parity() > 0 ? Planning.done(plan) : null;
    }
    LossModel loss = climate.receivers() > 0 ? climate.bad() : assumedLoss();
    Plan whole = precautions.withoutRounds(packets, loss);
    if (allowance.hasToSpare(whole.parity())) {
      return Planning.done(whole);
    }
    fellShort(nowNanos);
    return UnaskedParity.favoured(
        stakes(from, to).model(), sizes.maxSpan(), loss, allowance, random);
  }

  private Stakes stakes(long from, long to) {
    return new Stakes(log, from, to, frames, settings.weights(), typicalLoss());
  }

  private LossModel typicalLoss() {
    return climate.receivers() > 0 ? climate.typical() : assumedLoss();
  }

  private LossModel assumedLoss() {
    return LossModel.independent(settings.assumedLoss());
  }

  private void fellShort(long nowNanos) {
    shortUntilNanos = nowNanos + 3 * timing.latencyNanos();
    timing.setConditions(true, climate.typical().rate());
  }

  private double expectedLoss(Reception reception) {
    return reception.measured() ? Math.max(0.01, reception.loss()) : settings.assumedLoss();
  }

  private boolean expectsRounds() {
    return timing.rounds() > 0 && audience.roster().size() > 0;
  }

  private Allowance allowance(long from, long to) {
    double savings = budget.bytes() / parityBytes(from, to);
    int parity = (int) Math.min(savings, Lack.MAX_SPAN);
    if (ended) {
      return Allowance.of(parity);
    }
    boolean plenty = market.price(savings) <= Allowance.FLOOR_PRICE;
    int likely =
        plenty
            ? parity
            : (int)
                Math.ceil(Math.max(windowIncome, settings.repairBudget() * (double) (to - from)));
    return new Allowance(parity, likely, n -> market.price(savings - n - 0.5));
  }

  private int parityBytes(long from, long to) {
    int longest = 0;
    for (long position = from; position < to; position++) {
      longest = Math.max(longest, log.get(position).symbol().payload().length);
    }
    return sizes.parityBytes(longest, (int) (to - from));
  }

  private long deadlineNanos(long position) {
    return log.get(position).sentNanos() + timing.repairableNanos();
  }
}
