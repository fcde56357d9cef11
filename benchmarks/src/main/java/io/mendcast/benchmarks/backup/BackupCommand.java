package io.mendcast.benchmarks.backup;

import static java.nio.charset.StandardCharsets.US_ASCII;

import com.fasterxml.jackson.databind.JsonNode;
import com.google.common.io.MoreFiles;
import com.google.common.io.RecursiveDeleteOption;
import io.mendcast.benchmarks.lab.Host;
import io.mendcast.benchmarks.lab.LabProcess;
import io.mendcast.benchmarks.lab.Shell;
import io.mendcast.testkit.Browser;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.PrintWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.ExitCode;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

/**
 * The {@code benchmarks/backup} command. The main input is an ffmpeg that sends by UDP, and the
 * backup is a looped file with other PIDs, another size, another clock and a GOP of 2 s.
 */
@Command(
    name = "benchmarks/backup",
    description = "Kills a sender's main input, and times the picture in ffmpeg and in the page.")
@SuppressWarnings("NullAway.Init") // picocli fills the fields.
final class BackupCommand implements Callable<Integer> {
  private static final long TARGET_MILLIS = 1000;
  private static final long SETTLING_MILLIS = 3000;
  private static final String GROUP = "--group=239.255.77.1:5000 --interface=lo";
  private static final String INPUT = "udp://127.0.0.1:1234";
  private static final String SITE = "http://127.0.0.1:8080/";

  /** The checksum of a frame of one pixel ends in that pixel. */
  private static final Pattern FRAME = Pattern.compile("0,.*0x\\w{6}(\\w\\w).*");

  private static final String PROBE =
      """
      const pixel = new OffscreenCanvas(1, 1).getContext("2d", { willReadFrequently: true });
      window.shown = [];
      addEventListener("painted", ({ target }) => {
        pixel.drawImage(target, 0, 0, 1, 1);
        shown.push([Date.now(), pixel.getImageData(0, 0, 1, 1).data[1]]);
      }, true);
      """;

  @Spec private CommandSpec spec;

  @Option(names = "--rounds", paramLabel = "N", description = "How many kills. Default: 3.")
  private int rounds = 3;

  @Option(names = "--encode", description = "Have the sender encode the pictures anew.")
  private boolean encode;

  @Option(names = "--help", usageHelp = true, description = "Show this help.")
  boolean help;

  private final Path launcher;
  private final Showing ffmpeg = new Showing();
  private final Showing hls = new Showing();
  private final Showing page = new Showing();
  private Path folder;
  private Host host;

  BackupCommand(Path launcher) {
    this.launcher = launcher;
  }

  public static void main(String[] args) {
    Path launcher = Path.of(System.getProperty("mendcast.root", ".")).resolve("mendcast");
    System.exit(new CommandLine(new BackupCommand(launcher)).execute(args));
  }

  @Override
  public Integer call() throws IOException, InterruptedException {
    PrintWriter out = spec.commandLine().getOut();
    folder = Files.createTempDirectory("mendcast-backup");
    makeClip("main.ts", "640x360", "val/4", "-g 25");
    makeClip(
        "backup.ts",
        "320x180",
        "190+val/6",
        "-g 50 -output_ts_offset 50000 -mpegts_start_pid 800 -mpegts_service_id 7 -mpegts_pmt_start_pid 99");
    try (Host lab = Host.create()) {
      host = lab;
      lab.ip("link set lo up");
      run(out);
    } catch (IOException e) {
      out.println("FAILED: " + e.getMessage() + " (logs: " + folder + ")");
      return ExitCode.SOFTWARE;
    } finally {
      out.flush();
    }
    MoreFiles.deleteRecursively(folder, RecursiveDeleteOption.ALLOW_INSECURE);
    return ExitCode.OK;
  }

  private void run(PrintWriter out) throws IOException, InterruptedException {
    LabProcess receiver =
        mendcast("receive --output=web://127.0.0.1:8080", "--record=" + folder.resolve("kept.mp4"));
    LabProcess source = startSource();
    LabProcess sender =
        mendcast(
            "send --input=" + INPUT + (encode ? " --encode=h264 --bitrate=1Mbit/s" : ""),
            "--backup-input=" + folder.resolve("backup.ts"));
    long worstMillis = 0;
    try (Browser browser = Browser.start(host.entering(), folder.resolve("profile"))) {
      browser.runInEachPage(PROBE);
      browser.open(SITE);
      play("live.ts", ffmpeg);
      awaitShown(sender, browser, false);
      play("live.m3u8", hls);
      sender.await(() -> hls.hasShown(false, 0), "gave no HLS");
      for (int round = 1; round <= rounds; round++) {
        // Each kill meets another place in the two GOPs.
        Thread.sleep(SETTLING_MILLIS + 700L * round);
        long killMillis = System.currentTimeMillis();
        source.handle().destroyForcibly().waitFor();
        long backupMillis = awaitShown(sender, browser, true);
        source = startSource();
        long backMillis = awaitShown(sender, browser, false);
        long inFfmpeg = ffmpeg.longestStillMillis(killMillis, backupMillis);
        long inPage = page.longestStillMillis(killMillis, backupMillis);
        worstMillis = Math.max(worstMillis, Math.max(inFfmpeg, inPage));
        out.printf(
            "kill %d: the picture stood for %d ms in ffmpeg and %d ms in the page; at the return for %d and %d ms%n",
            round,
            inFfmpeg,
            inPage,
            ffmpeg.longestStillMillis(backupMillis, backMillis),
            page.longestStillMillis(backupMillis, backMillis));
        out.flush();
      }
      sender.await(() -> hls.changes() >= 2 * rounds, "lost its HLS player");
    }
    sender.requireSaid("the backup input is on air", rounds);
    sender.stop();
    receiver.stop();
    Showing recording = new Showing();
    watch(decoder(folder.resolve("kept.mp4").toString()), recording);
    receiver.require(recording.changes() == 2 * rounds, "did not record every change");
    out.println("HLS and the recording went through every change");
    sender.require(worstMillis < TARGET_MILLIS, "cost a second of picture or more");
  }

  /** Waits until both live players show an input, and then a little, and returns the time. */
  private long awaitShown(LabProcess sender, Browser browser, boolean backup)
      throws IOException, InterruptedException {
    long sinceMillis = System.currentTimeMillis();
    sender.await(() -> ffmpeg.hasShown(backup, sinceMillis), "gave ffmpeg no such picture");
    Thread.sleep(SETTLING_MILLIS);
    browser.await(
        "window.shown?.slice(-10).filter(([, g]) => g > 127 === %s).length === 10"
            .formatted(backup));
    for (JsonNode frame : browser.evaluate("shown.splice(0)")) {
      page.add(frame.get(0).asLong(), frame.get(1).asInt());
    }
    return System.currentTimeMillis();
  }

  private void makeClip(String name, String size, String luma, String options) throws IOException {
    String words =
        "ffmpeg -v error -f lavfi -i testsrc2=s=%s:r=25,lutyuv=y=%s:u=128:v=128 -f lavfi -i sine=r=48000 -t 10 -c:v libx264 -preset veryfast -sc_threshold 0 -c:a aac %s"
            .formatted(size, luma, options);
    Shell.run(command(words, folder.resolve(name).toString()), "install ffmpeg with libx264");
  }

  private LabProcess startSource() throws IOException {
    List<String> command =
        command(
            "ffmpeg -nostdin -v error -re -stream_loop -1 -i",
            folder.resolve("main.ts").toString());
    command.addAll(command("-c copy -f mpegts", INPUT + "?pkt_size=1316"));
    return host.start("source", command, folder);
  }

  private LabProcess mendcast(String words, String last) throws IOException, InterruptedException {
    List<String> command = command(words + " " + GROUP, last);
    command.add(0, launcher.toString());
    return host.start(command.get(1), command, folder).awaitReady();
  }

  private void play(String path, Showing showing) throws IOException {
    Process player = decoder(SITE + path);
    Thread reader = new Thread(() -> watch(player, showing), path);
    reader.setDaemon(true);
    reader.start();
  }

  /** Starts an ffmpeg that puts out one line for each frame, as soon as it has decoded it. */
  private Process decoder(String input) throws IOException {
    List<String> command = new ArrayList<>(host.entering());
    command.addAll(command("ffmpeg -nostdin -v warning -threads 1 -analyzeduration 1M -i", input));
    // This format has a variable frame rate, so that ffmpeg repeats no frame in a gap.
    command.addAll(
        command("-an -vf scale=1:1 -pix_fmt gray -flush_packets 1 -c:v rawvideo -f framecrc", "-"));
    return new ProcessBuilder(command)
        .redirectError(ProcessBuilder.Redirect.appendTo(folder.resolve("players.log").toFile()))
        .start();
  }

  private static void watch(Process decoder, Showing showing) {
    try (BufferedReader lines = decoder.inputReader(US_ASCII)) {
      for (String line = lines.readLine(); line != null; line = lines.readLine()) {
        Matcher frame = FRAME.matcher(line);
        if (frame.matches()) {
          showing.add(System.currentTimeMillis(), Integer.parseInt(frame.group(1), 16));
        }
      }
    } catch (IOException ended) {
      decoder.destroy();
    }
  }

  private static List<String> command(String words, String last) {
    List<String> command = new ArrayList<>(List.of(words.split(" ")));
    command.add(last);
    return command;
  }
}
