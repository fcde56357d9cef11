package io.mendcast.codec.frames;

import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * The parameter sets of one kind, by id. A set that is repeated unchanged keeps its version, so any
 * copy will do for the frames that need it. The caller bounds the ids.
 */
public final class ParameterSets<T> {
  private record Entry<T>(ByteBuffer bytes, long version, @Nullable T parsed) {}

  private final FrameAssembler frames;
  private final Map<Integer, Entry<T>> entries = new HashMap<>();
  private final Map<Integer, RepeatWatch> watches = new HashMap<>();

  public ParameterSets(FrameAssembler frames) {
    this.frames = frames;
  }

  /** Stores the current unit, with what it says, or with null if it could not be parsed. */
  public void put(int id, byte[] unit, int length, @Nullable T parsed) {
    Entry<T> entry = entries.get(id);
    if (entry == null || !entry.bytes().equals(ByteBuffer.wrap(unit, 0, length))) {
      ByteBuffer bytes = ByteBuffer.wrap(Arrays.copyOf(unit, length));
      entry = new Entry<>(bytes, frames.newVersion(), parsed);
      entries.put(id, entry);
    }
    frames.carry(entry.version());
    watch(id).noteCopy();
  }

  public @Nullable T get(int id) {
    Entry<T> entry = entries.get(id);
    return entry == null ? null : entry.parsed();
  }

  /** Notes that the frame cannot be decoded without this set. */
  public void use(int id, Frame frame) {
    Entry<T> entry = entries.get(id);
    if (entry != null) {
      frame.need(entry.version());
      frames.noteUse(watch(id), frame);
    }
  }

  private RepeatWatch watch(int id) {
    return watches.computeIfAbsent(id, unused -> new RepeatWatch());
  }
}
