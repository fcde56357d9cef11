package io.mendcast.benchmarks.drills;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import io.mendcast.benchmarks.lab.FlashDesktop;
import io.mendcast.benchmarks.lab.Flashes;
import io.mendcast.benchmarks.lab.Flashes.Picture;
import io.mendcast.benchmarks.lab.Host;
import io.mendcast.benchmarks.lab.LabProcess;
import io.mendcast.testkit.Browser;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Predicate;

/**
 * A lecturer shares a screen from Chromium to viewers that each lose 5%, pauses, and switches to a
 * camera with a microphone. One more viewer joins late. Mendcast finds no ffmpeg meanwhile; that
 * only judges afterwards what the viewers have put out.
 */
final class ShareDrill {
  private static final int VIEWERS = 3;
  private static final long SCENE_MILLIS = 4000;
  private static final String PAUSE_MARK = "mendcast-paused!";

  /** The mean luma of the pause card. The desktop is darker or brighter. */
  private static final int CARD_LUMA = 45;

  /** Sound and picture are cut at the same moment, give or take what the encoders held. */
  private static final double EDGE_SECONDS = 0.5;

  /** Chromium's own stand-in for a camera would also replace the desktop's sound. */
  private static final String CAMERA =
      """
      const open = navigator.mediaDevices.getUserMedia.bind(navigator.mediaDevices);
      const pen = Object.assign(document.createElement("canvas"), { width: 480, height: 270 }).getContext("2d");
      setInterval(() => {
        pen.fillStyle = `hsl(${performance.now() / 10}deg 80% 50%)`;
        pen.fillRect(400 * Math.random(), 200 * Math.random(), 80, 70);
      }, 40);
      navigator.mediaDevices.getUserMedia = async (wish) => (wish.video ? pen.canvas.captureStream() : open(wish));
      document.querySelector("#source").selectedIndex = 1;
      """;

  private final Testbed testbed;
  private final List<String> variables;

  private ShareDrill(Testbed testbed) throws IOException {
    this.testbed = testbed;
    variables = List.of("PATH=" + pathWithoutFfmpeg(testbed.file("bin")));
  }

  static String run(Testbed testbed) throws IOException, InterruptedException {
    try (FlashDesktop desktop = FlashDesktop.start(testbed.senderHost, testbed.file(""))) {
      return new ShareDrill(testbed).lecture(desktop);
    }
  }

  private String lecture(FlashDesktop desktop) throws IOException, InterruptedException {
    LabProcess sender =
        testbed.startAsTyped(
            testbed.senderHost, variables, List.of("share", "Room 4", "--no-browser"));
    sender.awaitSaid("announcing", 1);
    List<LabProcess> viewers = new ArrayList<>();
    while (viewers.size() < VIEWERS) {
      viewers.add(join(testbed.addLossyHost(), viewers.size()));
    }
    for (LabProcess viewer : viewers) {
      viewer.awaitReady();
    }
    LabProcess late;
    try (Browser page =
        SharingBrowser.share(testbed, sender, desktop.variables(), Duration.ofMinutes(5))) {
      page.await("document.querySelectorAll('#viewers tbody tr').length == " + VIEWERS);
      Thread.sleep(SCENE_MILLIS);
      page.click("#pause");
      for (LabProcess viewer : viewers) {
        viewer.await(() -> hasPauseMark(viewer), "was not told of the pause");
      }
      Thread.sleep(SCENE_MILLIS * 3 / 4);
      page.click("#pause");
      Thread.sleep(SCENE_MILLIS);

      page.evaluate(CAMERA);
      page.click("#microphone");
      page.click("#share");
      sender.awaitSaid("encoding 480x270", 1);
      late = join(testbed.receiverHost, VIEWERS);
      late.await(() -> late.outputBytes() > 0, "got no key frame");
      Thread.sleep(SCENE_MILLIS);
      String libraries = Files.readString(Path.of("/proc/" + sender.handle().pid() + "/maps"));
      sender.require(libraries.contains("libjvm") && !libraries.contains("x264"), "has used x264");
      sender.stop();
      page.await("document.body.innerText.includes('Share has ended')");
    }
    for (LabProcess viewer : viewers) {
      requireWholeLecture(viewer);
    }
    late.awaitSuccess();
    requireScene(late, Flashes.of(late.output()), "the camera", ShareDrill::isCamera);
    return "%d viewers have picture and sound through a pause and a switch, and so has a late one"
        .formatted(VIEWERS);
  }

  private LabProcess join(Host host, int number) throws IOException {
    Path output = testbed.file("viewer-" + number + ".ts");
    List<String> words = List.of("receive", "--name=Room 4", "--exit-on-end", "--output=" + output);
    LabProcess viewer = testbed.startAsTyped(host, variables, words);
    return new LabProcess("viewer " + number, viewer.handle(), viewer.log(), output);
  }

  private static boolean hasPauseMark(LabProcess viewer) throws IOException {
    return Files.readString(viewer.output(), ISO_8859_1).contains(PAUSE_MARK);
  }

  private static boolean isCamera(Picture picture) {
    return picture.width() != FlashDesktop.WIDTH;
  }

  private static void requireWholeLecture(LabProcess viewer)
      throws IOException, InterruptedException {
    viewer.awaitSuccess();
    Flashes seen = Flashes.of(viewer.output());
    List<Picture> card = longestCard(seen.pictures());
    viewer.require(card.size() >= 10, "has no pause card");
    double from = card.get(0).seconds();
    double to = card.get(card.size() - 1).seconds();
    viewer.require(
        seen.beeps().stream().noneMatch(at -> at > from + EDGE_SECONDS && at < to - EDGE_SECONDS),
        "has sound in the pause");
    viewer.require(seen.flashes().stream().anyMatch(at -> at < from), "has no flash at first");
    viewer.require(seen.flashes().stream().anyMatch(at -> at > to), "has no flash later");
    requireScene(viewer, seen, "the screen", each -> each.seconds() < from);
    requireScene(
        viewer, seen, "the resumed screen", each -> each.seconds() > to && !isCamera(each));
    requireScene(viewer, seen, "the camera", ShareDrill::isCamera);
  }

  private static List<Picture> longestCard(List<Picture> pictures) {
    List<Picture> longest = List.of();
    int start = 0;
    for (int i = 0; i < pictures.size(); i++) {
      if (isCamera(pictures.get(i)) || Math.abs(pictures.get(i).luma() - CARD_LUMA) > 5) {
        start = i + 1;
      } else if (i + 1 - start > longest.size()) {
        longest = pictures.subList(start, i + 1);
      }
    }
    return longest;
  }

  private static void requireScene(
      LabProcess viewer, Flashes seen, String scene, Predicate<Picture> belongs)
      throws IOException {
    List<Double> times = seen.pictures().stream().filter(belongs).map(Picture::seconds).toList();
    viewer.require(times.size() >= 20, "has only " + times.size() + " frames of " + scene);
    viewer.require(
        seen.beeps().stream().anyMatch(at -> at > times.get(0) && at < times.get(times.size() - 1)),
        "has no sound with " + scene);
  }

  /** Fills a folder with links to all other programs on the PATH, and returns it. */
  private static Path pathWithoutFfmpeg(Path folder) throws IOException {
    Files.createDirectory(folder);
    for (String each : System.getenv().getOrDefault("PATH", "").split(File.pathSeparator, -1)) {
      File[] programs = new File(each).listFiles();
      for (File program : programs == null ? new File[0] : programs) {
        Path link = folder.resolve(program.getName());
        if (!program.getName().matches("ffmpeg|ffprobe|x264")
            && !Files.exists(link, LinkOption.NOFOLLOW_LINKS)) {
          Files.createSymbolicLink(link, program.toPath().toAbsolutePath());
        }
      }
    }
    return folder;
  }
}
