package io.mendcast.codec.entropy;

import com.google.common.collect.Maps;
import io.mendcast.codec.frames.BitBuffer;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;

/** The variable-length codes of a CAVLC residual (9.2). */
public final class CavlcCodes {
  private static final int CHROMA_DC_TOKENS = 4;
  private static final int CHROMA_DC_ZEROS = 15;
  private static final List<List<String>> TOKEN_ROWS = StandardTable.rows("coeff-token.txt");
  private static final List<Code> TOKENS =
      IntStream.rangeClosed(0, CHROMA_DC_TOKENS).mapToObj(CavlcCodes::tokens).toList();
  private static final List<Code> TOTAL_ZEROS = codes("total-zeros.txt");
  private static final List<Code> RUNS = codes("run-before.txt");

  /** A prefix code, as a table of the value and the length for every run of the longest length. */
  private static final class Code {
    private final int longest;
    private final short[] entries;

    Code(Map<String, Integer> values) {
      longest = values.keySet().stream().mapToInt(String::length).max().orElseThrow();
      entries = new short[1 << longest];
      values.forEach(
          (word, value) -> {
            int spare = longest - word.length();
            int from = Integer.parseInt(word, 2) << spare;
            Arrays.fill(entries, from, from + (1 << spare), (short) (value << 5 | word.length()));
          });
    }

    int read(Rbsp in) {
      int entry = entries[in.peek(longest)];
      if (entry == 0) {
        in.reject();
      }
      in.seek(in.position() + (entry & 31));
      return entry >> 5;
    }
  }

  private CavlcCodes() {}

  /** Reads coeff_token, as four times TotalCoeff plus TrailingOnes. nC is -1 for chroma DC. */
  public static int token(Rbsp in, int nC) {
    return TOKENS.get(tokenColumn(nC)).read(in);
  }

  /** Writes the coeff_token of a block with no coefficients. */
  public static void writeEmptyToken(BitBuffer out, int nC) {
    String word = TOKEN_ROWS.get(0).get(2 + tokenColumn(nC));
    out.bits(word.length(), Integer.parseInt(word, 2));
  }

  public static int totalZeros(Rbsp in, int coefficients, boolean chromaDc) {
    return TOTAL_ZEROS.get((chromaDc ? CHROMA_DC_ZEROS : 0) + coefficients - 1).read(in);
  }

  public static int runBefore(Rbsp in, int zerosLeft) {
    return RUNS.get(Math.min(zerosLeft, RUNS.size()) - 1).read(in);
  }

  private static int tokenColumn(int nC) {
    return nC < 0 ? CHROMA_DC_TOKENS : nC < 2 ? 0 : nC < 4 ? 1 : nC < 8 ? 2 : 3;
  }

  private static Code tokens(int column) {
    Map<String, Integer> values = new HashMap<>();
    for (List<String> row : TOKEN_ROWS) {
      if (2 + column < row.size()) {
        values.put(
            row.get(2 + column), 4 * Integer.parseInt(row.get(0)) + Integer.parseInt(row.get(1)));
      }
    }
    return new Code(values);
  }

  private static List<Code> codes(String table) {
    return StandardTable.rows(table).stream()
        .map(words -> new Code(Maps.toMap(words, words::indexOf)))
        .toList();
  }
}
