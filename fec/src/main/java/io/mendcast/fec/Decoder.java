package io.mendcast.fec;

import com.backblaze.erasure.Galois;
import com.backblaze.erasure.Matrix;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.function.IntFunction;

/**
 * The parity held for one codeword, and its solution.
 *
 * <p>Each row covers the first {@code width} columns. Rows of one width always solve as many losses
 * as they number. Rows of mixed widths do so about 255 times in 256; a row that adds nothing is
 * dropped, so that {@link #heldRows} makes the sender supply another.
 */
public final class Decoder {
  private record Row(int index, int width, Shard shard) {
    byte coefficient(int column) {
      return column < width ? Cauchy.coefficient(index, column) : 0;
    }
  }

  /** Narrowest first. */
  private final List<Row> rows = new ArrayList<>();

  /** Keeps a parity row. Returns false for a duplicate, or one that no encoder could have made. */
  public boolean add(int row, int width, byte[] parity) {
    if (row < 0 || width < 1 || row + width >= Encoder.MAX_SYMBOLS) {
      return false;
    }
    int place = 0;
    for (Row held : rows) {
      int symbols = Math.max(row, held.index) + Math.max(width, held.width);
      if (held.index == row || symbols >= Encoder.MAX_SYMBOLS) {
        return false;
      }
      place += held.width <= width ? 1 : 0;
    }
    if (parity.length < Shard.HEAD_BYTES) {
      return false;
    }
    rows.add(place, new Row(row, width, Shard.ofParity(parity)));
    return true;
  }

  /** Returns how many rows were still waiting for more after the last {@link #recover}. */
  public int heldRows() {
    return rows.size();
  }

  /**
   * Recovers what can be recovered, and drops the rows that this uses up.
   *
   * @param missing the columns that the caller lacks, ascending
   * @param present gives any other column
   * @return the recovered symbols by column
   */
  public Map<Integer, Symbol> recover(int[] missing, IntFunction<Symbol> present) {
    dropRowsBefore(missing, 0);
    int count = solvableRows(missing);
    if (count > 0) {
      dropDependentRows(missing);
      count = solvableRows(missing);
    }
    if (count == 0) {
      return Map.of();
    }
    List<Shard> solved = solve(rows.subList(0, count), Arrays.copyOf(missing, count), present);
    dropRowsBefore(missing, count);
    Map<Integer, Symbol> recovered = new HashMap<>();
    for (int i = 0; i < count; i++) {
      Symbol symbol = solved.get(i).toSymbol();
      if (symbol == null) {
        return Map.of();
      }
      recovered.put(missing[i], symbol);
    }
    return recovered;
  }

  private void dropRowsBefore(int[] missing, int solved) {
    rows.removeIf(row -> solved == missing.length || row.width <= missing[solved]);
  }

  /** Returns the most leading rows that cover no more missing columns than they number. */
  private int solvableRows(int[] missing) {
    for (int count = Math.min(rows.size(), missing.length); count > 0; count--) {
      if (count == missing.length || rows.get(count - 1).width <= missing[count]) {
        return count;
      }
    }
    return 0;
  }

  private void dropDependentRows(int[] missing) {
    if (rows.get(0).width == rows.get(rows.size() - 1).width) {
      return;
    }
    byte[][] byPivot = new byte[missing.length][];
    for (Iterator<Row> each = rows.iterator(); each.hasNext(); ) {
      if (!addsRank(coefficients(each.next(), missing), byPivot)) {
        each.remove();
      }
    }
  }

  /** One step of Gaussian elimination. */
  private static boolean addsRank(byte[] vector, byte[][] byPivot) {
    for (int pivot = 0; pivot < vector.length; pivot++) {
      if (vector[pivot] == 0) {
        continue;
      }
      byte[] basis = byPivot[pivot];
      if (basis == null) {
        byPivot[pivot] = vector;
        return true;
      }
      byte factor = Galois.divide(vector[pivot], basis[pivot]);
      for (int i = pivot; i < vector.length; i++) {
        vector[i] = Galois.add(vector[i], Galois.multiply(factor, basis[i]));
      }
    }
    return false;
  }

  private static List<Shard> solve(List<Row> rows, int[] missing, IntFunction<Symbol> present) {
    int count = rows.size();
    int[] known = others(missing, rows.get(count - 1).width);
    List<Shard> inputs = new ArrayList<>(known.length + count);
    for (int column : known) {
      inputs.add(Shard.of(present.apply(column)));
    }
    // Take the known columns out of each row; what is left is a square system in the missing ones.
    byte[][] reduce = new byte[count][];
    byte[][] square = new byte[count][];
    for (int i = 0; i < count; i++) {
      Row row = rows.get(i);
      inputs.add(row.shard);
      reduce[i] = Arrays.copyOf(coefficients(row, known), known.length + count);
      reduce[i][known.length + i] = 1;
      square[i] = coefficients(row, missing);
    }
    Matrix inverse = new Matrix(square).invert();
    Arrays.setAll(square, inverse::getRow);
    // Joining the two steps first leaves one pass over the payloads, which are longer than a row.
    byte[][] both = new byte[count][inputs.size()];
    Kernel.multiply(square, reduce, both);
    return Shard.combine(both, inputs);
  }

  /** Returns the columns below {@code width} that are not among some ascending ones. */
  private static int[] others(int[] columns, int width) {
    int[] others = new int[width];
    int count = 0;
    for (int column = 0, next = 0; column < width; column++) {
      if (next < columns.length && columns[next] == column) {
        next++;
      } else {
        others[count++] = column;
      }
    }
    return Arrays.copyOf(others, count);
  }

  private static byte[] coefficients(Row row, int[] columns) {
    byte[] vector = new byte[columns.length];
    for (int i = 0; i < columns.length; i++) {
      vector[i] = row.coefficient(columns[i]);
    }
    return vector;
  }
}
