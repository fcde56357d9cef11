package io.mendcast.simulator.study;

import static com.google.common.base.Preconditions.checkArgument;

import io.mendcast.selection.loss.LossModel.Channel;
import io.mendcast.simulator.NetworkConditions;
import java.util.ArrayList;
import java.util.List;

/**
 * Recorded losses: a line for each receiver, 1 for a lost datagram and 0 for one that arrived.
 *
 * <p>Lines repeat when they run out. Seed 1 plays them from their start. Other seeds, and receivers
 * beyond the last line, start elsewhere, but move all lines alike, which keeps shared loss shared.
 */
public final class LossTrace implements NetworkConditions.Loss {
  /** Multiples of this spread evenly over a line, however many there are. */
  private static final double GOLDEN_RATIO = 0.6180339887498949;

  private final List<String> lines;

  private LossTrace(List<String> lines) {
    this.lines = lines;
  }

  /** Reads a trace. Spaces, commas and # comments are skipped; one digit a line is one receiver. */
  public static LossTrace parse(List<String> text) {
    List<String> lines = new ArrayList<>();
    for (int i = 0; i < text.size(); i++) {
      String line = text.get(i).replaceAll("#.*|[\\s,]", "");
      checkArgument(
          line.matches("[01]*"), "line %s: write 1 for a lost datagram and 0 for any other", i + 1);
      if (!line.isEmpty()) {
        lines.add(line);
      }
    }
    checkArgument(!lines.isEmpty(), "is empty; write a line of 0 and 1 for each receiver");
    boolean column = lines.stream().allMatch(line -> line.length() == 1);
    return new LossTrace(column ? List.of(String.join("", lines)) : lines);
  }

  @Override
  public Channel channel(int receiver, long seed) {
    String line = lines.get(receiver % lines.size());
    int lap = receiver / lines.size();
    double turns = Math.floorMod(seed - 1, 1 << 20) * Math.sqrt(2) + lap * GOLDEN_RATIO;
    return new Channel() {
      private int next = (int) (turns % 1 * line.length());

      @Override
      public boolean drops() {
        boolean lost = line.charAt(next) == '1';
        next = (next + 1) % line.length();
        return lost;
      }
    };
  }
}
