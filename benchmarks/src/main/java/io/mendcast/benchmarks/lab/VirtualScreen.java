package io.mendcast.benchmarks.lab;

import static java.nio.file.StandardOpenOption.READ;
import static java.nio.file.StandardOpenOption.WRITE;

import java.io.IOException;
import java.nio.IntBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;

/** An X11 screen whose pixels this process draws. */
public final class VirtualScreen {
  /** Only its host can reach the display, so the number is always free. */
  public static final String DISPLAY = ":77";

  private VirtualScreen() {}

  /** Starts Xvfb on a host, and returns its pixels, which it keeps in a file of the folder. */
  public static IntBuffer start(Host host, Path folder, int width, int height)
      throws IOException, InterruptedException {
    List<String> command = new ArrayList<>(List.of("Xvfb", DISPLAY, "-nolock", "-noreset"));
    command.addAll(List.of("-nolisten", "unix", "-displayfd", "1", "-fbdir", folder.toString()));
    command.addAll(List.of("-screen", "0", width + "x" + height + "x24"));
    host.start("Xvfb", command, folder).awaitSaid(DISPLAY.substring(1), 1);

    try (FileChannel channel = FileChannel.open(folder.resolve("Xvfb_screen0"), READ, WRITE)) {
      // In an XWD file, the pixels come last.
      long bytes = (long) Integer.BYTES * width * height;
      return channel
          .map(FileChannel.MapMode.READ_WRITE, channel.size() - bytes, bytes)
          .asIntBuffer();
    }
  }
}
