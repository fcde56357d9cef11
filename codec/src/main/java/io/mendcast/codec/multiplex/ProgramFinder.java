package io.mendcast.codec.multiplex;

import io.mendcast.codec.multiplex.Services.Service;
import io.mendcast.codec.ts.Program;
import io.mendcast.codec.ts.ProgramTables;
import io.mendcast.codec.ts.TsPacket;
import java.util.List;
import java.util.Optional;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Reads the tables of a multiplex, and knows which program the chosen one is now. */
public final class ProgramFinder {
  private final ProgramChoice choice;
  private boolean changed;
  private final ProgramTables tables = new ProgramTables(limit -> {}, () -> changed = true);
  private final Services services = new Services(() -> changed = true);

  /** The program's number when it was last listed. A service that is renamed stays the same. */
  private int number = -1;

  private Optional<Program> listed = Optional.empty();
  private @Nullable ProgramMap found;

  public ProgramFinder(ProgramChoice choice) {
    this.choice = choice;
  }

  /** Takes the next packet, and tells whether it is part of a table that is read here. */
  public boolean accept(byte[] bytes, int offset) {
    if (TsPacket.hasError(bytes, offset)
        || !(tables.accept(bytes, offset) || services.accept(bytes, offset))) {
      return false;
    }
    if (changed) {
      changed = false;
      listed = lookUp();
      listed.ifPresent(program -> number = program.number());
    }
    ProgramMap now =
        listed
            .flatMap(each -> tables.pmtOf(each.number()).map(pmt -> new ProgramMap(each, pmt)))
            .orElse(null);
    found = now != null && now.equals(found) ? found : now;
    return true;
  }

  /** Returns the program while the tables describe it, as the same object until that changes. */
  public @Nullable ProgramMap found() {
    return found;
  }

  /** Says, after an input's name, why the program is not found, and lists those that there are. */
  public String whyNotFound() {
    if (tables.programs().isEmpty()) {
      return "has no table of programs (PAT), so %s cannot be found".formatted(choice);
    }
    String why =
        listed.isPresent()
            ? "lists %s, but does not carry it".formatted(choice)
            : (number < 0 ? "has no " : "no longer has ") + choice;
    return tables.programs().stream()
        .map(this::describe)
        .collect(Collectors.joining(", ", why + "; its programs are ", ""));
  }

  /** Returns the transport stream's id, once a program has been found. */
  int streamId() {
    return tables.pat().map(pat -> TsPacket.uint16(pat, 3)).orElse(0);
  }

  Optional<Service> service() {
    return services.of(number);
  }

  private Optional<Program> lookUp() {
    List<Program> all = tables.programs();
    List<Program> named = all.stream().filter(each -> choice.isName(nameOf(each))).toList();
    return withNumber(all, choice.number().orElse(-1))
        .or(() -> withNumber(named, number))
        .or(() -> named.stream().findFirst())
        .or(() -> withNumber(all, number))
        .or(() -> all.stream().filter(each -> choice.orOnly() && all.size() == 1).findFirst());
  }

  private static Optional<Program> withNumber(List<Program> programs, int number) {
    return programs.stream().filter(each -> each.number() == number).findFirst();
  }

  private String nameOf(Program program) {
    return services.of(program.number()).map(Service::name).orElse("");
  }

  private String describe(Program program) {
    String name = nameOf(program);
    return program.number() + (name.isEmpty() ? "" : " \"" + name + "\"");
  }
}
