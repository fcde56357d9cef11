package io.mendcast.benchmarks.lab;

import java.io.DataInputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.nio.IntBuffer;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;

/**
 * A small virtual desktop that beeps into PulseAudio's null sink about once a second. It listens
 * there itself, and its screen is white for as long as it hears the beep, so the two agree within a
 * few milliseconds whatever the sound server buffers. A microphone hears the same. Below the flash,
 * noise keeps an encoder busy.
 */
public final class FlashDesktop implements AutoCloseable {
  public static final int WIDTH = 640;
  public static final int HEIGHT = 360;

  /** No multiple of a frame's time, so the flashes fall anywhere between two frames. */
  public static final double PERIOD_SECONDS = 1.013;

  private static final double BEEP_SECONDS = 0.25;
  private static final int SAMPLE_RATE = VirtualSound.SAMPLE_RATE;
  private static final int TONE_HZ = 1000;
  private static final int AMPLITUDE = 12_000;

  /** Two milliseconds. */
  private static final int BLOCK_SAMPLES = 96;

  private static final int BLOCKS_A_NOISE = 16;
  private static final int NOISE_ROWS = 16;

  private final List<String> variables;
  private final List<Process> processes = new ArrayList<>();

  private interface Job {
    void run() throws IOException;
  }

  private FlashDesktop(List<String> variables) {
    this.variables = variables;
  }

  /** Starts Xvfb and PulseAudio on a host, with their files in a folder. */
  public static FlashDesktop start(Host host, Path folder)
      throws IOException, InterruptedException {
    IntBuffer pixels = VirtualScreen.start(host, folder, WIDTH, HEIGHT);
    FlashDesktop desktop = new FlashDesktop(VirtualSound.start(host, folder));

    Process player = desktop.connect(host, "--playback", "--latency-msec=500");
    Process listener = desktop.connect(host, "--record", "--latency-msec=4");
    inBackground(() -> beep(player.getOutputStream()));
    inBackground(() -> flash(new DataInputStream(listener.getInputStream()), pixels));
    return desktop;
  }

  /** Returns the variables, as NAME=VALUE, that put a program on this desktop. */
  public List<String> variables() {
    return variables;
  }

  @Override
  public void close() {
    processes.forEach(process -> process.destroyForcibly().onExit().join());
  }

  private Process connect(Host host, String... options) throws IOException {
    List<String> command = new ArrayList<>(host.entering());
    command.add("env");
    command.addAll(variables());
    command.addAll(List.of("pacat", "--format=s16be", "--channels=1", "--rate=" + SAMPLE_RATE));
    command.addAll(List.of(options));
    Process process =
        new ProcessBuilder(command).redirectError(ProcessBuilder.Redirect.DISCARD).start();
    processes.add(process);
    return process;
  }

  private static void inBackground(Job job) {
    Thread thread =
        new Thread(
            () -> {
              try {
                job.run();
              } catch (IOException closed) {
                // The desktop has ended. If that was too soon, the flashes are missed.
              }
            },
            "desktop");
    thread.setDaemon(true);
    thread.start();
  }

  private static void beep(OutputStream out) throws IOException {
    ByteBuffer period = ByteBuffer.allocate(Short.BYTES * (int) (PERIOD_SECONDS * SAMPLE_RATE));
    for (int i = 0; i < BEEP_SECONDS * SAMPLE_RATE; i++) {
      period.putShort((short) (AMPLITUDE * Math.sin(2 * Math.PI * TONE_HZ * i / SAMPLE_RATE)));
    }
    while (true) {
      out.write(period.array());
    }
  }

  private static void flash(DataInputStream in, IntBuffer pixels) throws IOException {
    Random random = new Random(1);
    int[] light = new int[WIDTH * (HEIGHT - NOISE_ROWS)];
    boolean lit = false;
    for (long block = 0; ; block++) {
      int peak = 0;
      for (int i = 0; i < BLOCK_SAMPLES; i++) {
        peak = Math.max(peak, in.readShort());
      }
      if (lit != peak > AMPLITUDE / 4) {
        lit = !lit;
        Arrays.fill(light, lit ? 0xFFFFFFFF : 0);
        pixels.put(0, light);
      }
      if (block % BLOCKS_A_NOISE == 0) {
        pixels.put(light.length, random.ints(WIDTH * NOISE_ROWS).toArray());
      }
    }
  }
}
