package io.mendcast.dist.compatibility;

import com.fasterxml.jackson.databind.JsonNode;
import io.mendcast.testkit.Needs;
import java.util.List;

/** The JSON of the commands that print a result, and the defaults that they work with. */
final class ResultFacts {
  static final String CLIP = "simulate --json --input clip.ts";
  private static final String GOP = "simulate --json --gop IBBP";
  private static final String SCHEMES = "none,fec,arq,radio,type2,auto,bound";

  static final String CLIP_DEFAULTS =
      "--receivers 8 --loss 5% --repair-budget 25% --latency 1s --delay 1ms --jitter 0ms"
          + " --reorder 0% --feedback-loss 0% --objective average --assume-loss 5% --seed 1"
          + " --runs 3 --scheme "
          + SCHEMES;

  private ResultFacts() {}

  static void observe(Program program, Facts facts) throws Exception {
    JsonNode inspection = program.start("inspect --json clip.ts").json();
    facts.putJsonTypes("inspect", inspection);
    for (String field : List.of("type", "codec")) {
      inspection
          .findValuesAsText(field)
          .forEach(v -> facts.put("inspect " + field + " " + v, "used"));
    }

    String rare = " --burst 2 --shared-loss 1% --scheme prefix,annealing,full-search," + SCHEMES;
    JsonNode everyScheme = program.start(CLIP + rare).json();
    facts.putJsonTypes("simulate with every scheme", everyScheme);
    everyScheme.findValuesAsText("scheme").forEach(v -> facts.put("simulate scheme " + v, "used"));

    observeDefaults(
        program,
        facts,
        "advise --json",
        "--receivers 8 --loss 5% --burst 1 --latency 1s --delay 1ms --bitrate 2M");
    observeDefaults(program, facts, GOP, "--gops 2000 --parity 1 --runs 1");
    observeDefaults(program, facts, CLIP, CLIP_DEFAULTS);
  }

  static void observeWithFfmpeg(Program program, Facts facts) throws Exception {
    Needs.ffmpegDecoders("h264");
    facts.putJsonTypes("simulate --psnr", program.start(CLIP + " --psnr --scheme auto").json());
  }

  /** Figures may improve from release to release, but spelling the defaults out changes none. */
  private static void observeDefaults(Program program, Facts facts, String command, String defaults)
      throws Exception {
    Run bare = program.start(command);
    Run spelledOut = program.start(command + " " + defaults);
    facts.putJsonTypes(command.replace(" --json", ""), bare.json());
    facts.put(
        command + " with and without " + defaults,
        bare.json().equals(spelledOut.json()) ? "the same" : "different");
  }
}
