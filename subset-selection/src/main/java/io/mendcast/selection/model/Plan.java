package io.mendcast.selection.model;

import java.util.ArrayList;
import java.util.List;

/**
 * What to send in one round.
 *
 * @param demand what each further packet would have been worth, falling, whatever was allowed
 * @param fellBack whether a full search was asked for but was too large
 */
public record Plan(List<Repair> repairs, List<Double> demand, boolean fellBack) {
  /** Sends nothing. */
  public static final Plan EMPTY = of(List.of());

  /**
   * Parity over one subset. One row over one packet is a plain resend.
   *
   * @param codeword the index of the problem's codeword to extend, or {@link #NEW}
   * @param packets the subset, or what is appended to it; ascending
   */
  @SuppressWarnings("ArrayRecordComponent")
  public record Repair(int codeword, int[] packets, int parity) {
    /** The codeword of a repair that starts one. */
    public static final int NEW = -1;

    /** Returns the repair that sends one packet again. */
    public static Repair resend(int packet) {
      return new Repair(NEW, new int[] {packet}, 1);
    }
  }

  /** Returns the plan that sends each of these packets again. */
  public static Plan resending(int[] packets) {
    List<Repair> repairs = new ArrayList<>();
    for (int packet : packets) {
      repairs.add(Repair.resend(packet));
    }
    return of(repairs);
  }

  public static Plan of(List<Repair> repairs) {
    return new Plan(repairs, List.of(), false);
  }

  /** Returns the number of packets to send. */
  public int parity() {
    return repairs.stream().mapToInt(Repair::parity).sum();
  }
}
