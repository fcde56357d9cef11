package io.mendcast.web;

import static io.mendcast.codec.ts.TsFramer.PACKET_BYTES;
import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.util.concurrent.Uninterruptibles;
import io.mendcast.codec.ts.PesHeader;
import io.mendcast.codec.ts.TsPacket;
import io.mendcast.protocol.engine.PlayoutEvent;
import io.mendcast.protocol.message.Packet;
import io.mendcast.testkit.Needs;
import io.mendcast.transport.socket.SystemClock;
import java.io.IOException;
import java.util.Arrays;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.TimeUnit;

/** Plays a clip to a channel in real time, again and again, as a sender that restarts would. */
final class TestStream implements AutoCloseable {
  static final String LIVE_VIDEO = "-c:v libx264 -preset ultrafast -tune zerolatency -g 25";
  static final String B_FRAMES = "-c:v libx264 -preset veryfast -x264opts b-adapt=0:keyint=25";

  /** 25 frames a second, each of which shows its number, from 1, as 12 bars. */
  private static final String NUMBERS =
      "color=s=12x2:r=25,geq=lum='16+219*mod(floor(round(T*25+1)/2^X),2)':cb=128:cr=128,"
          + "scale=192:108:flags=neighbor,setsar=1";

  private static final Map<String, byte[]> CLIPS = new ConcurrentHashMap<>();

  private final Thread thread;
  private volatile boolean closed;

  TestStream(WebChannel channel, byte[] clip) {
    thread = new Thread(() -> loop(channel, clip), "test-stream");
    thread.setDaemon(true);
    thread.start();
  }

  /** Encodes numbered pictures and a tone, with ffmpeg's options for an output. */
  static byte[] clip(String options) throws IOException, InterruptedException {
    Needs.ffmpeg("libx264", "aac", "libopus");
    if (!CLIPS.containsKey(options)) {
      String command =
          "ffmpeg -nostdin -v error -f lavfi -i %s -f lavfi -i sine=r=48000 %s -f mpegts -";
      Process ffmpeg =
          new ProcessBuilder(command.formatted(NUMBERS, options).split(" "))
              .redirectError(ProcessBuilder.Redirect.INHERIT)
              .start();
      byte[] clip = ffmpeg.getInputStream().readAllBytes();
      assertThat(ffmpeg.waitFor()).isZero();
      CLIPS.put(options, clip);
    }
    return CLIPS.get(options).clone();
  }

  /** Plays some of a stream at once. */
  static void write(WebChannel channel, byte[] stream) {
    PlayoutEvent event = new PlayoutEvent.Play(new Packet(0, 0, stream));
    channel.reception().observe(event, SystemClock.nowNanos());
    channel.stream().write(stream);
  }

  /** Returns the decoding time of the PES packet that begins in a TS packet, or -1. */
  static long ticksAt(byte[] clip, int at) {
    int from = TsPacket.payloadStart(clip, at);
    return TsPacket.startsUnit(clip, at) && PesHeader.isValid(clip, from, at + PACKET_BYTES)
        ? PesHeader.dts(clip, from, at + PACKET_BYTES)
        : -1;
  }

  @Override
  public void close() {
    closed = true;
    Uninterruptibles.joinUninterruptibly(thread);
  }

  private void loop(WebChannel channel, byte[] clip) {
    while (!closed) {
      long startNanos = System.nanoTime();
      long firstTicks = -1;
      int from = 0;
      for (int at = 0; at < clip.length && !closed; at += PACKET_BYTES) {
        long ticks = ticksAt(clip, at);
        if (ticks >= 0) {
          firstTicks = firstTicks < 0 ? ticks : firstTicks;
          write(channel, Arrays.copyOfRange(clip, from, at));
          from = at;
          long dueNanos = startNanos + (ticks - firstTicks) * 100_000 / 9;
          Uninterruptibles.sleepUninterruptibly(dueNanos - System.nanoTime(), TimeUnit.NANOSECONDS);
        }
      }
      if (!closed) {
        write(channel, Arrays.copyOfRange(clip, from, clip.length));
      }
    }
  }
}
