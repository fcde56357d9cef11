package io.mendcast.benchmarks.drills;

import io.mendcast.benchmarks.lab.HlsPlayers;
import io.mendcast.benchmarks.lab.LabProcess;
import io.mendcast.benchmarks.lab.Lan;
import java.io.IOException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** Players of HLS play for two minutes, while the sender and then the receiver restart. */
final class HlsDrill {
  private static final String URL = "http://127.0.0.1:8080/live.m3u8";
  private static final int FRAMES_A_SECOND = 25;
  private static final int PART_SECONDS = 40;

  /** In the second half of each part, a player must put out this share of the frames. */
  private static final double MIN_SHARE = 0.8;

  private static final String CLIP =
      "ffmpeg -nostdin -v error -f lavfi -i testsrc2=s=192x108:r=25 -f lavfi -i sine=r=48000 -t 150"
          + " -c:v libx264 -preset superfast -g 50 -b:v 200k -c:a aac";

  /** hls.js gives up on a closed port after 3 s, and a busy machine takes longer to start Java. */
  private static final List<String> FIRST_IN_LINE = List.of("nice", "-n", "-15");

  private final Testbed testbed;
  private final List<String> senderOptions;
  private final List<String> faults = new ArrayList<>();
  private final Map<String, List<Long>> standstills = new LinkedHashMap<>();

  private HlsDrill(Testbed testbed, String... senderOptions) {
    this.testbed = testbed;
    this.senderOptions = List.of(senderOptions);
  }

  static String plain(Testbed testbed) throws IOException, InterruptedException {
    return new HlsDrill(testbed).run();
  }

  static String encoded(Testbed testbed) throws IOException, InterruptedException {
    return new HlsDrill(testbed, "--encode=h264", "--bitrate=300k").run();
  }

  private String run() throws IOException, InterruptedException {
    List<String> encode = new ArrayList<>(List.of(CLIP.split(" ")));
    encode.add(testbed.file("clip.ts").toString());
    testbed.start(testbed.senderHost, "clip", encode).awaitSuccess();
    LabProcess receiver = receive();
    LabProcess sender = send();
    try (HlsPlayers players = new HlsPlayers(testbed.receiverHost, URL, testbed.file(""))) {
      watch(players, "at first");
      sender.stop();
      send();
      watch(players, "after the sender's restart");
      receiver.stop();
      long closedNanos = System.nanoTime();
      receive();
      String closed =
          "the port was closed for " + (System.nanoTime() - closedNanos) / 1_000_000 + " ms";
      boolean reopened = players.reopenRefusedFfmpeg();
      watch(players, "after the receiver's restart");
      if (!faults.isEmpty()) {
        throw new IOException(String.join("; ", faults) + "; " + closed);
      }
      return "all play on. The longest waits for a frame, in seconds, at first and after a restart"
          + " of the sender and of the receiver: "
          + standstills
          + "; "
          + closed
          + (reopened ? ", at which ffmpeg ended and was started again" : "");
    }
  }

  private void watch(HlsPlayers players, String when) throws IOException, InterruptedException {
    long startNanos = System.nanoTime();
    Map<String, Long> frames = players.frames();
    Map<String, Long> halfway = frames;
    Map<String, Long> moved = new HashMap<>();
    Map<String, Long> longest = new HashMap<>();
    for (long second = 1; second <= PART_SECONDS; second++) {
      Thread.sleep(Math.max(0, 1000 * second - (System.nanoTime() - startNanos) / 1_000_000));
      Map<String, Long> before = frames;
      frames = players.frames();
      for (Map.Entry<String, Long> player : frames.entrySet()) {
        String name = player.getKey();
        longest.merge(name, second - moved.getOrDefault(name, 0L), Math::max);
        if (!player.getValue().equals(before.get(name))) {
          moved.put(name, second);
        }
      }
      halfway = second == PART_SECONDS / 2 ? frames : halfway;
    }
    long due = FRAMES_A_SECOND * PART_SECONDS / 2;
    for (Map.Entry<String, Long> player : frames.entrySet()) {
      String name = player.getKey();
      standstills.computeIfAbsent(name, any -> new ArrayList<>()).add(longest.get(name));
      long shown = player.getValue() - halfway.getOrDefault(name, 0L);
      if (shown < MIN_SHARE * (double) due) {
        faults.add("%s put out %d frames of %d %s".formatted(name, shown, due, when));
      }
    }
  }

  private LabProcess send() throws IOException, InterruptedException {
    List<String> words = new ArrayList<>(List.of("send", "--input=" + testbed.file("clip.ts")));
    words.addAll(List.of("--group=" + Testbed.GROUP, "--interface=" + Lan.INTERFACE));
    words.addAll(senderOptions);
    return testbed.startAsTyped(testbed.senderHost, List.of(), words).awaitReady();
  }

  private LabProcess receive() throws IOException, InterruptedException {
    List<String> words = new ArrayList<>(List.of("receive", "--group=" + Testbed.GROUP));
    words.addAll(List.of("--output=web://127.0.0.1:8080", "--allow-origin=*"));
    words.add("--interface=" + Lan.INTERFACE);
    LabProcess receiver = testbed.startAsTyped(testbed.receiverHost, FIRST_IN_LINE, words);
    return receiver.awaitReady();
  }
}
