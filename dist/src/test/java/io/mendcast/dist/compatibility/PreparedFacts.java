package io.mendcast.dist.compatibility;

import com.fasterxml.jackson.databind.JsonNode;
import io.mendcast.testkit.Needs;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;

/** A recording that the release prepared is still sent from its stored search, and plays. */
final class PreparedFacts {
  private static final String RECORDING = "clip.prepared";

  private PreparedFacts() {}

  /** Stores the clip as the release prepares it. */
  static void store(Program program, Path stored) throws Exception {
    needEncoder();
    program.start("prepare clip.ts " + RECORDING + " --bitrate 300kbit/s").output();
    Files.copy(
        program.folder.resolve(RECORDING),
        stored.resolve(RECORDING),
        StandardCopyOption.REPLACE_EXISTING);
  }

  static void observe(Program program, Facts facts) throws Exception {
    needEncoder();
    String link = Loopback.flags(Loopback.newGroup());
    Run receiver = program.start("receive --output copy.ts --exit-on-end " + link).awaitReady();
    // The latency leaves room for a busy host.
    Run sender =
        program.start("send --input " + RECORDING + " --latency 2s --stats-json sent.json " + link);
    sender.output();
    receiver.output();

    // A sender that cannot use the stored search encodes the source live, which only its log tells.
    facts.put(
        "the stored search is used", Files.readString(sender.log()).contains("prepared search"));
    JsonNode encoder = program.json("sent.json").path("encoder");
    facts.put("the codec", encoder.path("codec").asText());
    facts.put("the bit rate", encoder.path("max_bits_per_second").asLong());
    facts.put(
        "frames received", program.start("inspect --json copy.ts").json().path("frames").size());
  }

  private static void needEncoder() {
    Needs.ffmpegDecoders("h264");
    Needs.library("libx265.so.199");
  }
}
