package io.mendcast.dist.compatibility;

import java.io.IOException;
import java.net.DatagramSocket;
import java.net.InetSocketAddress;
import java.net.SocketTimeoutException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;

/** A stored key file means the same key: with it, a receiver opens what the release had sealed. */
final class KeyFileFacts {
  private static final String KEY = "group.key";

  /** A datagram on each line, in hex. */
  private static final String RECORDING = "sealed-datagrams.txt";

  /** The group that those datagrams name. Those of 0.1.0 name none. */
  private static final String SENT_TO = "sent-to.txt";

  /** In its first second, a receiver refuses what was not sent just now. Longer does no harm. */
  private static final Duration REFUSES_RECORDINGS = Duration.ofMillis(1500);

  private static final int QUIET_MILLIS = 500;

  private KeyFileFacts() {}

  /** Stores a key file in mid-rotation, which holds two keys, and the clip as sealed with it. */
  static void store(Program program, Path stored) throws Exception {
    Files.deleteIfExists(program.folder.resolve(KEY));
    program.start("keygen " + KEY).output();
    program.start("keygen --rotate " + KEY).output();
    Files.copy(
        program.folder.resolve(KEY), stored.resolve(KEY), StandardCopyOption.REPLACE_EXISTING);

    InetSocketAddress group = Loopback.newGroup();
    List<String> datagrams = new ArrayList<>();
    try (DatagramSocket socket = Loopback.join(group)) {
      socket.setSoTimeout(QUIET_MILLIS);
      String send = "send --input clip.ts --scheme none --latency 2s --key-file ";
      Run sender = program.start(send + KEY + " " + Loopback.flags(group));
      for (boolean more = true; more; ) {
        try {
          datagrams.add(HexFormat.of().formatHex(Loopback.receive(socket)));
        } catch (SocketTimeoutException quiet) {
          more = sender.process().isAlive();
        }
      }
      sender.output();
    }
    Files.write(stored.resolve(RECORDING), datagrams);
    Files.writeString(stored.resolve(SENT_TO), group.getHostString() + ":" + group.getPort());
  }

  static void observe(Program program, Facts facts) throws Exception {
    InetSocketAddress group = Loopback.newGroup();
    Path sentTo = program.folder.resolve(SENT_TO);
    String relayed = Files.exists(sentTo) ? " --sent-to " + Files.readString(sentTo).strip() : "";
    String receive = "receive --output copy.ts --exit-on-end" + relayed + " --key-file ";
    Run receiver = program.start(receive + KEY + " " + Loopback.flags(group)).awaitReady();
    Thread.sleep(REFUSES_RECORDINGS.toMillis());
    try (DatagramSocket socket = Loopback.sender()) {
      for (String line : Files.readAllLines(program.folder.resolve(RECORDING))) {
        Loopback.send(socket, HexFormat.of().parseHex(line), group);
      }
      facts.put("exit code at the end of the stream", receiver.exitCode());
    }
    long mismatch =
        Files.mismatch(program.folder.resolve("clip.ts"), program.folder.resolve("copy.ts"));
    facts.put(RECORDING + " opened with " + KEY, mismatch < 0 ? "clip.ts" : "something else");

    List<String> before = keys(program);
    program.start("keygen --rotate " + KEY).output();
    List<String> after = keys(program);
    for (String line : before) {
      String[] key = line.split(" ");
      after.stream()
          .filter(each -> each.endsWith(" " + key[1]))
          .forEach(each -> facts.put("after --rotate, the " + key[0] + " key", each.split(" ")[0]));
    }
  }

  private static List<String> keys(Program program) throws IOException {
    return Files.readAllLines(program.folder.resolve(KEY)).stream()
        .filter(line -> line.matches("\\w+ \\p{XDigit}{64}"))
        .toList();
  }
}
