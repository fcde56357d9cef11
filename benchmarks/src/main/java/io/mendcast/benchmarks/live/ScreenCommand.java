package io.mendcast.benchmarks.live;

import com.fasterxml.jackson.databind.ObjectMapper;
import io.mendcast.benchmarks.conceal.StrictDecoders;
import io.mendcast.benchmarks.lab.Host;
import io.mendcast.benchmarks.lab.LabProcess;
import io.mendcast.benchmarks.lab.Lan;
import io.mendcast.benchmarks.lab.Shell;
import io.mendcast.selection.loss.LossModel;
import java.io.IOException;
import java.io.PrintWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

/** Shares a virtual X screen, on which a pattern moves and then stands still. */
@Command(name = "screen", description = "Whether players and release 1 get a shared screen.")
@SuppressWarnings("NullAway.Init") // picocli fills in the spec.
final class ScreenCommand implements Callable<Integer> {
  private static final String SIZE = "1280x720";
  private static final String URL = "http://127.0.0.1:8080/live.ts";
  private static final int STILL_SECONDS = 3;
  private static final int NOBODY = 65534;

  @Spec private CommandSpec spec;

  @Option(names = "--seconds", paramLabel = "N", description = "Of movement. Default: 8.")
  private int seconds = 8;

  @Override
  public Integer call() throws IOException, InterruptedException {
    Path release = Shell.builtRelease(LiveLab.CHECKOUT);
    try (LiveLab lab = new LiveLab();
        StrictDecoders strict = new StrictDecoders(LiveLab.CHECKOUT)) {
      // Its only socket is an abstract one, which no other namespace sees.
      LabProcess server =
          start(lab, "Xvfb -displayfd 1 -nolisten tcp -nolisten unix -screen 0 " + SIZE + "x24");
      server.await(() -> Files.readAllLines(server.log()).contains("0"), "has no display");
      share(lab, ":0", release, strict);
    }
    return 0;
  }

  private void share(LiveLab lab, String display, Path release, StrictDecoders strict)
      throws IOException, InterruptedException {
    Host laptop = lab.addHost();
    Viewer current = lab.watch(laptop, "--output=" + URL);
    Viewer old = lab.watchWith(release, lab.addHost());
    Host edge = lab.addHost();
    Lan.impair(edge, new LossModel(0.1, 8).channel(1));
    Viewer lossy = lab.watch(edge);
    Path totals = lab.file("totals.json");
    LabProcess sender = lab.send("screen:" + display, List.of("--stats-json=" + totals));
    current.awaitPictures(1);
    LabProcess vlc = lab.start(laptop, "vlc", vlc(lab));
    start(
        lab,
        "env DISPLAY=%s SDL_RENDER_DRIVER=software ffplay -v error -an -noborder -f lavfi %s"
            .formatted(display, "testsrc2=s=640x360:r=30:d=" + seconds));
    Thread.sleep((seconds + STILL_SECONDS) * 1000L);
    Path shot = lab.file("screen.y4m");
    start(
            lab,
            "ffmpeg -v error -f x11grab -i "
                + display
                + " -frames:v 1 -vf scale=out_color_matrix=bt709,format=yuv420p",
            "" + shot)
        .awaitSuccess();
    LiveLab.stop(sender);

    PrintWriter out = spec.commandLine().getOut();
    out.println(
        "Frames sent: " + new ObjectMapper().readTree(totals.toFile()).path("frames_encoded"));
    out.println("A receiver: " + judge(current, strict, shot, lab));
    out.println("A receiver of release 1: " + judge(old, strict, shot, lab));
    out.println("A receiver that loses 10% in bursts of 8: " + judge(lossy, strict, shot, lab));
    vlc.handle().destroy();
    vlc.handle().waitFor();
    long frames =
        Files.readAllLines(lab.file("vlc/times")).stream()
            .filter(at -> !at.startsWith("#"))
            .count();
    out.println("VLC, which joined the first receiver's HTTP output live: " + frames + " frames");
    out.flush();
  }

  private static String judge(Viewer viewer, StrictDecoders strict, Path shot, LiveLab lab)
      throws IOException, InterruptedException {
    viewer.awaitEnd();
    Path output = viewer.process().output();
    byte[] stream = Files.readAllBytes(output);
    // The filter compares each picture with the one screenshot, and prints a line for each.
    String compare = "[0:v]setpts=PTS-STARTPTS[seen];[seen][1:v]psnr=stats_file=-";
    LabProcess psnr =
        start(
            lab,
            "ffmpeg -v quiet -i",
            "" + output,
            "-i",
            "" + shot,
            "-lavfi",
            compare,
            "-f",
            "null",
            "-");
    psnr.awaitSuccess();
    List<String> lines = Files.readAllLines(psnr.log());
    psnr.require(!lines.isEmpty(), "compared nothing");
    String last = lines.get(lines.size() - 1).replaceFirst(".*psnr_y:(\\S+).*", "$1");
    return "ffmpeg %s; OpenH264 %s; the last picture has %s dB against a screenshot"
        .formatted(words(strict.ffmpeg(stream)), words(strict.openH264(stream)), last);
  }

  private static String words(StrictDecoders.Outcome outcome) {
    return outcome.frames() + " frames and " + outcome.errors() + " errors";
  }

  /** VLC does not run as root. It lists each picture that it has decoded. */
  private static List<String> vlc(LiveLab lab) throws IOException {
    Path home = Files.createDirectory(lab.file("vlc"));
    Files.setAttribute(home, "unix:uid", NOBODY);
    Shell.run(List.of("chmod", "o+x", "" + home.getParent()), "install coreutils");
    String words =
        "setpriv --reuid=%1$d --regid=%1$d --clear-groups --pdeathsig KILL vlc --intf dummy"
            + " --ignore-config --no-metadata-network-access --avcodec-hw none --sout";
    List<String> command = new ArrayList<>(List.of("env", "HOME=" + home));
    command.addAll(List.of(words.formatted(NOBODY).split(" ")));
    command.add("#transcode{vcodec=I420}:stats{output=" + home.resolve("times") + "}");
    command.addAll(List.of(URL, "vlc://quit"));
    return command;
  }

  private static LabProcess start(LiveLab lab, String words, String... more) throws IOException {
    List<String> command = new ArrayList<>(List.of(words.split(" ")));
    command.addAll(List.of(more));
    return lab.start(lab.senderHost(), command.get(0), command);
  }
}
