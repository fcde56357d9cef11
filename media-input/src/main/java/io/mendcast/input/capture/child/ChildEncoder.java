package io.mendcast.input.capture.child;

import io.mendcast.codec.ts.TrackEntry;
import io.mendcast.encoder.ExternalEncoder;
import io.mendcast.encoder.ExternalEncoder.Orders;
import io.mendcast.encoder.PictureEncoder;
import io.mendcast.encoder.settings.EncoderSettings;
import io.mendcast.encoder.settings.EncoderStats;
import io.mendcast.encoder.settings.PictureFormat;
import io.mendcast.encoder.steering.RateSteps;
import io.mendcast.input.ffmpeg.Ffmpeg;
import io.mendcast.protocol.steering.Encoded;
import io.mendcast.protocol.steering.Guidance;
import io.mendcast.text.Failure;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;

/**
 * Has one of ffmpeg's encoders code the pictures. An {@link ExternalEncoder} steers it, as it does
 * a browser's, and makes the stream.
 */
public final class ChildEncoder implements PictureEncoder {
  private final Ffmpeg ffmpeg;
  private final ExternalEncoder stream;
  private final RateSteps rate;
  private final EncoderRelay relay;

  /** The first picture is a key frame unasked. */
  private long keyFrames = 1;

  private ChildEncoder(
      Ffmpeg ffmpeg,
      String name,
      EncoderSettings settings,
      PictureFormat format,
      boolean sound,
      int threads)
      throws IOException, InterruptedException {
    this.ffmpeg = ffmpeg;
    stream = ExternalEncoder.forTimedSound(settings, format.frameRate(), sound);
    rate = new RateSteps((double) stream.pollOrders().videoRate());
    relay =
        new EncoderRelay(
            options -> EncoderProcess.start(ffmpeg, options, threads),
            EncoderOptions.first(name, settings.codec(), format, rate.rate()));
  }

  /** Starts an encoder that {@link FfmpegEncoders} has chosen, and waits until it is ready. */
  public static ChildEncoder open(
      String name, EncoderSettings settings, PictureFormat format, boolean sound, int threads)
      throws InterruptedException {
    Ffmpeg ffmpeg = Ffmpeg.forEncoding("the encoder");
    try {
      return new ChildEncoder(ffmpeg, name, settings, format, sound, threads);
    } catch (IOException e) {
      ffmpeg.close();
      throw Failure.usage(
          "ffmpeg's %s cannot encode %sx%s (%s); name another with --encoder, or give it another size"
              .formatted(name, format.width(), format.height(), e.getMessage()));
    } catch (InterruptedException e) {
      ffmpeg.close();
      throw e;
    }
  }

  @Override
  public String name() {
    return "ffmpeg's " + relay.options().name();
  }

  @Override
  public List<String> lacks() {
    List<String> lacks = new ArrayList<>(ExternalEncoder.LACKS);
    lacks.add("a new rate without a key frame");
    if (!relay.traits().takesRequests()) {
      lacks.add("a key frame without a restart");
    }
    if (relay.traits().framesHeld() > 0) {
      lacks.add("output without delay (it holds back " + relay.traits().framesHeld() + " frames)");
    }
    return lacks;
  }

  @Override
  public void listTracks(boolean sound, List<TrackEntry> data) {
    stream.listTracks(sound, data);
  }

  @Override
  public void addData(int track, byte[] pes, long pts) {
    stream.addData(track, pes, ExternalEncoder.nanosAt(pts));
  }

  @Override
  public void addSound(byte[] adtsFrame, long pts) {
    stream.addTimedSound(adtsFrame, ExternalEncoder.nanosAt(pts));
  }

  @Override
  public Encoded encode(ByteBuffer picture, long pts, Guidance guidance)
      throws InterruptedException {
    long nowNanos = ExternalEncoder.nanosAt(pts);
    stream.handleGuidance(guidance, nowNanos);
    Orders orders = stream.pollOrders();
    if (orders.keyFrames() > keyFrames) {
      keyFrames = orders.keyFrames();
      relay.askForKeyFrame();
    }
    if (rate.handleAllowed((double) orders.videoRate(), nowNanos)) {
      relay.change(relay.options().withRate(rate.rate(), stream.bufferBits()));
    }
    if (!orders.hold() && !relay.encode(picture, pts)) {
      stream.handleLeftOut();
    }
    return skip(pts);
  }

  @Override
  public Encoded skip(long pts) {
    stream.handleTime(ExternalEncoder.nanosAt(pts));
    ByteArrayOutputStream ts = new ByteArrayOutputStream();
    Encoded last = null;
    for (EncoderProcess.Coded coded : relay.take()) {
      Encoded encoded = stream.addPicture(coded.picture(), ExternalEncoder.nanosAt(coded.pts()));
      if (encoded != null) {
        ts.writeBytes(encoded.ts());
        last = encoded;
      }
    }
    return last == null
        ? stream.writeClock()
        : new Encoded(ts.toByteArray(), last.lastingFrames(), last.confirm());
  }

  @Override
  public Encoded finish(long pts) throws InterruptedException {
    relay.retire();
    return skip(pts);
  }

  @Override
  public boolean changePreset(int step) {
    EncoderOptions options = relay.options();
    int preset = options.preset() + step;
    if (!options.hasPresets() || preset < 0 || preset >= EncoderOptions.PRESETS.size()) {
      return false;
    }
    relay.change(options.withPreset(preset));
    return true;
  }

  @Override
  public EncoderStats stats() {
    EncoderOptions options = relay.options();
    return stream.stats(
        options.hasPresets() ? EncoderOptions.PRESETS.get(options.preset()) : options.name());
  }

  @Override
  public void close() {
    relay.close();
    ffmpeg.close();
  }
}
