package io.mendcast.codec;

import io.mendcast.codec.frames.StartCodes;
import java.util.ArrayList;
import java.util.List;
import java.util.SortedMap;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/**
 * Reads the pictures of one encoder, and repeats its parameter sets wherever a decoder can start.
 * Many encoders give them only once, which would leave out every viewer who joins later.
 */
public final class AccessUnitReader {
  /** With every scaling list, a parameter set has under a kilobyte. */
  private static final int MAX_SET_BYTES = 4096;

  private final NalSyntax syntax;

  /** By type and then id, which is the order that a decoder needs. */
  private final SortedMap<Integer, byte[]> sets = new TreeMap<>();

  private boolean begun;

  public AccessUnitReader(NalSyntax syntax) {
    this.syntax = syntax;
  }

  /**
   * Takes NAL units with start codes, of one picture at most. Returns null if there is none among
   * them, or if the parameter sets have yet to come.
   */
  public @Nullable AccessUnit read(byte[] bytes) {
    List<byte[]> units = new ArrayList<>(StartCodes.split(bytes));
    for (byte[] unit : units) {
      if (syntax.isParameterSet(unit) && unit.length <= MAX_SET_BYTES) {
        sets.put(syntax.type(unit) << Byte.SIZE | syntax.idOfSet(unit), unit);
      }
    }
    if (units.stream().noneMatch(syntax::isSlice) || !(begun || hasEveryKindOfSet())) {
      return null;
    }
    if (!begun || units.stream().anyMatch(syntax::letsDecoderStart)) {
      units.removeIf(syntax::isParameterSet);
      units.addAll(0, sets.values());
    }
    begun = true;
    return new AccessUnit(syntax, units);
  }

  private boolean hasEveryKindOfSet() {
    return sets.values().stream().map(syntax::type).distinct().count() == syntax.kindsOfSets();
  }
}
