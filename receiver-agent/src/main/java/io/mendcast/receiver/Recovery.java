package io.mendcast.receiver;

import static java.util.Objects.requireNonNull;

import io.mendcast.fec.Decoder;
import io.mendcast.fec.Symbol;
import io.mendcast.protocol.message.Downstream;
import io.mendcast.protocol.message.Downstream.Parity;
import io.mendcast.protocol.message.Lack;
import io.mendcast.protocol.message.Packet;
import io.mendcast.protocol.message.Poll;
import io.mendcast.protocol.message.Subset;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.function.IntConsumer;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.jspecify.annotations.Nullable;

/** Holds parity until it suffices, and puts what it rebuilds into the buffer. */
final class Recovery {
  /** Parity rows held at once, over all codewords: at most about 3 MB. */
  private static final int MAX_ROWS = 2048;

  private static final class Codeword {
    final int id;
    final Decoder decoder = new Decoder();
    Subset subset;

    Codeword(int id, Subset subset) {
      this.id = id;
      this.subset = subset;
    }
  }

  /** Takes a packet that parity rebuilt. */
  interface Sink {
    void recovered(long position, Packet packet);
  }

  private final PacketBuffer buffer;
  private final Sink sink;
  private final IntConsumer overLimit;

  /** Oldest first. */
  private final List<Codeword> waiting = new ArrayList<>();

  private Downstream.@Nullable Survey survey;

  /** {@code overLimit} hears how many rows are dropped for want of room. */
  Recovery(PacketBuffer buffer, Sink sink, IntConsumer overLimit) {
    this.overLimit = overLimit;
    this.buffer = buffer;
    this.sink = sink;
  }

  /** Drops the codewords whose packets have all been played or left out. */
  void forgetBefore(long playoutHead) {
    waiting.removeIf(each -> isPast(each, playoutHead));
  }

  void handleParity(Parity parity, long playoutHead) {
    int[] missing = missingColumns(parity.subset());
    if (missing.length == 0) {
      return;
    }
    Codeword codeword = codewordFor(parity);
    if (codeword.decoder.add(parity.row(), parity.subset().size(), parity.bytes())
        && parity.subset().size() > codeword.subset.size()) {
      codeword.subset = parity.subset();
    }
    if (solve(codeword)) {
      retry();
    }
    waiting.removeIf(each -> each.decoder.heldRows() == 0);
    while (waiting.size() > Lack.MAX_HELD || heldRows() > MAX_ROWS) {
      Codeword oldest = waiting.remove(0);
      if (!isPast(oldest, playoutHead)) {
        overLimit.accept(oldest.decoder.heldRows());
      }
    }
  }

  /** Tries all that is held again: a packet from one codeword may complete another. */
  void retry() {
    boolean progress = true;
    while (progress) {
      progress = false;
      for (Codeword codeword : waiting) {
        progress |= solve(codeword);
      }
      waiting.removeIf(each -> each.decoder.heldRows() == 0);
    }
  }

  void handleSurvey(Downstream.Survey heard) {
    survey = heard;
  }

  /** Lists what it cannot decode: its codewords, and the subsets that this poll surveys. */
  List<Lack.Held> held(Poll poll) {
    retry();
    List<Lack.Held> held = new ArrayList<>();
    Poll surveyed = survey == null ? null : survey.beacon().poll();
    if (survey != null && surveyed != null && surveyed.id() == poll.id()) {
      for (int i = 0; i < survey.subsets().size(); i++) {
        list((survey.firstCodeword() + i) & 0xffff, 0, survey.subsets().get(i), held);
      }
    }
    for (int i = waiting.size() - 1; i >= 0; i--) {
      Codeword codeword = waiting.get(i);
      list(codeword.id, codeword.decoder.heldRows(), codeword.subset, held);
    }
    return held;
  }

  /**
   * Returns the positions of the losses that the rows held will restore once the other losses of
   * their codewords have arrived: the newest, since those can wait longest.
   */
  LongStream restoredOnceOthersArrive(long playoutHead) {
    LongStream.Builder restored = LongStream.builder();
    for (Codeword codeword : waiting) {
      long[] missing =
          Arrays.stream(missingColumns(codeword.subset))
              .mapToLong(column -> buffer.position(codeword.subset.sequence(column)))
              .sorted()
              .toArray();
      // Packets that are past their time will not arrive, so each of them uses up a row.
      long past = Arrays.stream(missing).filter(position -> position < playoutHead).count();
      int deficit = missing.length - codeword.decoder.heldRows();
      Arrays.stream(missing).skip(past + Math.max(0, deficit)).forEach(restored);
    }
    return restored.build();
  }

  private void list(int id, int rows, Subset subset, List<Lack.Held> held) {
    int deficit = missingColumns(subset).length - rows;
    if (deficit > 0
        && held.size() < Lack.MAX_HELD
        && held.stream().noneMatch(each -> each.codeword() == id)) {
      held.add(new Lack.Held(id, rows, deficit));
    }
  }

  private boolean isPast(Codeword codeword, long playoutHead) {
    return IntStream.range(0, codeword.subset.size())
        .allMatch(column -> buffer.position(codeword.subset.sequence(column)) < playoutHead);
  }

  private int heldRows() {
    int rows = 0;
    for (Codeword codeword : waiting) {
      rows += codeword.decoder.heldRows();
    }
    return rows;
  }

  private Codeword codewordFor(Parity parity) {
    waiting.removeIf(
        each -> each.id == parity.codeword() && !each.subset.agreesWith(parity.subset()));
    for (Codeword codeword : waiting) {
      if (codeword.id == parity.codeword()) {
        return codeword;
      }
    }
    Codeword codeword = new Codeword(parity.codeword(), parity.subset());
    waiting.add(codeword);
    return codeword;
  }

  private boolean solve(Codeword codeword) {
    Subset subset = codeword.subset;
    Map<Integer, Symbol> recovered =
        codeword.decoder.recover(missingColumns(subset), column -> symbol(subset.sequence(column)));
    recovered.forEach(
        (column, symbol) -> {
          int sequence = subset.sequence(column);
          long position = buffer.position(sequence);
          if (buffer.isMissing(position)) {
            sink.recovered(position, new Packet(sequence, symbol.tag(), symbol.payload()));
          }
        });
    return !recovered.isEmpty();
  }

  private Symbol symbol(int sequence) {
    Packet packet = requireNonNull(buffer.get(buffer.position(sequence)));
    return new Symbol(packet.sentMicros(), packet.payload());
  }

  /** Packets from before the buffer, as after a late join, count as missing too. */
  private int[] missingColumns(Subset subset) {
    int[] missing = new int[subset.size()];
    int count = 0;
    for (int column = 0; column < subset.size(); column++) {
      long position = buffer.position(subset.sequence(column));
      if (buffer.get(position) == null) {
        missing[count++] = column;
      }
    }
    return Arrays.copyOf(missing, count);
  }
}
