package io.mendcast.benchmarks.lab;

import static io.mendcast.codec.ts.TsFramer.PACKET_BYTES;
import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.common.base.Splitter;
import io.mendcast.codec.ts.PesHeader;
import io.mendcast.codec.ts.TsPacket;
import io.mendcast.input.ffmpeg.FfmpegVersion;
import java.io.BufferedOutputStream;
import java.io.FileInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentSkipListMap;

/** A receiver, all that it puts out, and when each picture came. Times are {@code nanoTime}. */
public final class Viewer {
  private static final int VIDEO_STREAM = 0xE0;

  /**
   * A picture as ffmpeg decodes it.
   *
   * @param cameNanos when the receiver put out the last of it
   */
  public record Picture(long pts, long cameNanos, String checksum) {}

  private final NavigableMap<Long, Long> cameNanos = new ConcurrentSkipListMap<>();
  private final long startNanos = System.nanoTime();
  private final LabProcess process;
  private final CompletableFuture<Void> copied;
  private long joinedNanos;

  /** Follows a receiver that has just been started, and writes to a named pipe. */
  public Viewer(LabProcess process, Path pipe) {
    this.process = process;
    copied = CompletableFuture.runAsync(() -> copy(pipe), Viewer::runAsDaemon);
  }

  /** Makes the named pipe for a receiver to write to. */
  public static Path makePipe(Path folder, String name) throws IOException {
    Path pipe = folder.resolve(name + ".pipe");
    Shell.run(List.of("mkfifo", pipe.toString()), "install coreutils");
    return pipe;
  }

  public Viewer awaitJoined() throws IOException, InterruptedException {
    process.awaitReady();
    joinedNanos = System.nanoTime();
    return this;
  }

  /** Its output is the file of all that it has put out, once it has ended. */
  public LabProcess process() {
    return process;
  }

  public long startNanos() {
    return startNanos;
  }

  public long joinedNanos() {
    return joinedNanos;
  }

  public void awaitPictures(int count) throws IOException, InterruptedException {
    process.await(() -> cameNanos.size() >= count, "put out no picture");
  }

  /** Waits for the receiver's end, and returns the pictures that its output decodes to, by PTS. */
  public NavigableMap<Long, Picture> pictures() throws IOException, InterruptedException {
    process.awaitSuccess();
    // A receiver that never found its stream has not opened the pipe, so the copy never ends.
    if (process.timesSaid("ready: ") > 0) {
      copied.join();
    }
    NavigableMap<Long, Picture> pictures = new TreeMap<>();
    checksums(process.output())
        .forEach(
            (pts, checksum) -> {
              Long came = cameNanos.get(pts);
              if (came != null) {
                pictures.put(pts, new Picture(pts, came, checksum));
              }
            });
    return pictures;
  }

  /** Like {@link #pictures}, for the viewer that others are judged by. It fails if any is amiss. */
  public NavigableMap<Long, Picture> intactPictures() throws IOException, InterruptedException {
    NavigableMap<Long, Picture> pictures = pictures();
    // What it misses while it joins comes before its first picture.
    process.require(
        process.timesSaid("left out 0")
                + process.timesSaid("holes in 0 frames, and replaced 0 lost")
            > 0,
        "put out damaged pictures");
    process.require(pictures.size() == cameNanos.size(), "put out pictures that do not decode");
    return pictures;
  }

  /** Tells whether some pictures have one that is the same as the given one, at the same time. */
  public static boolean hasExactly(Map<Long, Picture> pictures, Picture wanted) {
    Picture found = pictures.get(wanted.pts());
    return found != null && found.checksum().equals(wanted.checksum());
  }

  private void copy(Path pipe) {
    byte[] packet = new byte[PACKET_BYTES];
    int videoPid = -1;
    long pts = -1;
    try (InputStream in = new FileInputStream(pipe.toFile());
        OutputStream out = new BufferedOutputStream(Files.newOutputStream(process.output()))) {
      while (in.readNBytes(packet, 0, PACKET_BYTES) == PACKET_BYTES) {
        out.write(packet);
        int at = TsPacket.payloadStart(packet, 0);
        if (TsPacket.startsUnit(packet, 0)
            && PesHeader.isValid(packet, at, PACKET_BYTES)
            && (packet[at + 3] & 0xFF) == VIDEO_STREAM) {
          videoPid = TsPacket.pid(packet, 0);
          pts = PesHeader.pts(packet, at, PACKET_BYTES);
        }
        if (TsPacket.pid(packet, 0) == videoPid && TsPacket.hasPayload(packet, 0)) {
          cameNanos.put(pts, System.nanoTime());
        }
      }
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private static Map<Long, String> checksums(Path stream) throws IOException {
    List<String> command = new ArrayList<>(List.of("ffmpeg", "-nostdin", "-v", "quiet"));
    command.addAll(List.of("-threads", "1", "-copyts", "-i", stream.toString(), "-map", "0:v:0"));
    command.addAll(
        List.of(
            FfmpegVersion.installed().fpsModeOption(), "passthrough", "-enc_time_base", "1:90000"));
    command.addAll(List.of("-f", "framecrc", "-"));
    Process ffmpeg = new ProcessBuilder(command).redirectErrorStream(true).start();
    Map<Long, String> checksums = new HashMap<>();
    new String(ffmpeg.getInputStream().readAllBytes(), UTF_8)
        .lines()
        .filter(line -> line.startsWith("0,"))
        .map(Splitter.on(',').trimResults()::splitToList)
        .forEach(fields -> checksums.put(Long.valueOf(fields.get(2)), fields.get(5)));
    return checksums;
  }

  private static void runAsDaemon(Runnable job) {
    Thread thread = new Thread(job, "viewer");
    thread.setDaemon(true);
    thread.start();
  }
}
