package io.mendcast.runtime.diagnosis;

import static com.google.common.base.Preconditions.checkArgument;
import static java.util.stream.Collectors.joining;

import java.util.Comparator;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * All that is so of a channel just now.
 *
 * @param findings at least one, in the order of their causes, which is the most urgent first
 * @param neededBudget the repair budget that would do, when the present one is too small
 */
public record Diagnosis(List<Finding> findings, @Nullable Double neededBudget) {
  public Diagnosis {
    checkArgument(!findings.isEmpty(), "no finding");
    findings = findings.stream().sorted(Comparator.comparing(Finding::cause)).toList();
  }

  public static Diagnosis of(Finding finding) {
    return new Diagnosis(List.of(finding), null);
  }

  public Level level() {
    return findings.get(0).level();
  }

  public String text() {
    return findings.stream().map(Finding::text).collect(joining(" "));
  }

  /** Returns the causes that someone should act on, or else the one that tells the state. */
  public List<Cause> mainCauses() {
    return level().isProblem()
        ? findings.stream()
            .map(Finding::cause)
            .filter(cause -> cause.level().isProblem())
            .distinct()
            .toList()
        : List.of(findings.get(0).cause());
  }
}
