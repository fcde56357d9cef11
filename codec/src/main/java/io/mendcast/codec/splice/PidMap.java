package io.mendcast.codec.splice;

import io.mendcast.codec.multiplex.ProgramMap;
import io.mendcast.codec.ts.Content;
import io.mendcast.codec.ts.Program;
import io.mendcast.codec.ts.TsPacket;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.BiPredicate;

/**
 * Puts the picture and the sound of each input on the PIDs that players have first seen, since
 * ffmpeg and many others never look for a track on another PID.
 */
final class PidMap {
  static final int DROPPED = -1;

  /** MPEG and DVB keep the PIDs below this for their tables. */
  static final int FIRST_FREE_PID = 0x20;

  /** Which known track a new one takes the place of, best rule first. */
  private static final List<BiPredicate<Program.Stream, Program.Stream>> RULES =
      List.of(
          Program.Stream::equals,
          (known, track) -> known.codec().equals(track.codec()),
          (known, track) -> known.content() == track.content());

  /** The pictures and sounds that players know, on their PIDs in the output. */
  private final List<Program.Stream> known = new ArrayList<>();

  private final Map<Integer, Integer> pids = new HashMap<>();
  private int pmtPid = DROPPED;

  /** Maps every PID to itself, for a stream that has not just one program. */
  void clear() {
    pids.clear();
    pmtPid = DROPPED;
  }

  /** Maps the PIDs of a program, whose PMT will be on the given one. */
  void map(ProgramMap program, int outputPmtPid) {
    clear();
    pmtPid = outputPmtPid;
    known.removeIf(track -> track.pid() == pmtPid);
    List<Program.Stream> tracks =
        program.program().streams().stream()
            .filter(track -> track.content() == Content.VIDEO || track.content() == Content.AUDIO)
            .toList();
    for (BiPredicate<Program.Stream, Program.Stream> rule : RULES) {
      for (Program.Stream track : tracks) {
        known.stream()
            .filter(old -> !pids.containsValue(old.pid()) && rule.test(old, track))
            .findFirst()
            .ifPresent(old -> pids.putIfAbsent(track.pid(), old.pid()));
      }
    }
    for (int pid : program.pids()) {
      if (!pids.containsKey(pid)) {
        int free = freeFrom(pid);
        pids.put(pid, free);
        tracks.stream()
            .filter(track -> track.pid() == pid)
            .forEach(track -> known.add(new Program.Stream(free, track.codec(), track.content())));
      }
    }
  }

  /** Returns a PID's place in the output. One that no table lists is dropped if that is taken. */
  int get(int pid) {
    Integer mapped = pids.get(pid);
    if (mapped != null) {
      return mapped;
    }
    return pid == pmtPid || pids.containsValue(pid) ? DROPPED : pid;
  }

  private int freeFrom(int wanted) {
    int pid = wanted;
    while (isTaken(pid)) {
      pid = pid + 1 < TsPacket.NULL_PID ? Math.max(FIRST_FREE_PID, pid + 1) : FIRST_FREE_PID;
    }
    return pid;
  }

  private boolean isTaken(int pid) {
    return pid == pmtPid
        || pids.containsValue(pid)
        || known.stream().anyMatch(track -> track.pid() == pid);
  }
}
