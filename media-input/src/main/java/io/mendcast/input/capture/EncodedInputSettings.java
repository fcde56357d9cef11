package io.mendcast.input.capture;

import io.mendcast.encoder.LiveEncoder;
import io.mendcast.encoder.settings.EncoderSettings;
import io.mendcast.encoder.settings.EncoderUnavailableException;
import io.mendcast.encoder.settings.VideoCodec;
import io.mendcast.input.Input;
import io.mendcast.input.InputSettings;
import io.mendcast.input.capture.prepared.PreparedFile;
import io.mendcast.input.capture.source.DeviceSource;
import io.mendcast.input.capture.source.PictureSource;
import io.mendcast.input.capture.source.Recordings;
import io.mendcast.input.ffmpeg.Ffmpeg;
import io.mendcast.text.Failure;
import io.mendcast.transport.endpoint.Endpoint;
import io.mendcast.transport.endpoint.GroupSockets;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Optional;

/** A sender's input as the user has named it, and how its pictures are to be encoded. */
public record EncodedInputSettings(InputSettings input, EncoderSettings encoder)
    implements Input.Opener {

  @Override
  public void check() {
    input.check();
    try {
      LiveEncoder.check(encoder);
    } catch (EncoderUnavailableException e) {
      throw Failure.usage(String.valueOf(e.getMessage()));
    }
  }

  @Override
  public Input open(GroupSockets sockets) throws IOException, InterruptedException {
    if (input.endpoint() instanceof Endpoint.File file && PreparedFile.isOne(file.path())) {
      return openPrepared(file.path());
    }
    EncoderSettings allowed =
        encoder.reachesIntoX265() ? X265Proof.allowed(encoder, X265Proof.fault()) : encoder;
    if (input.endpoint() instanceof Endpoint.Device device) {
      return EncodedInput.of(new DeviceSource(device, input.device()), allowed, Search.LIVE);
    }
    if (input.endpoint() instanceof Endpoint.File file) {
      PictureSource recording = Recordings.open(file.path(), input.loop());
      if (recording != null) {
        return EncodedInput.of(recording, allowed, Search.LIVE);
      }
    }
    // A stream may begin hours from now, which is too late to learn that ffmpeg is missing.
    try (Ffmpeg ffmpeg = Ffmpeg.forEncoding("the input")) {
      ffmpeg.requireInstalled();
    }
    return EncodedInput.decoding(input.openForDecoding(sockets), allowed);
  }

  /** Without the proof, its source is encoded live. */
  private Input openPrepared(Path path) throws IOException, InterruptedException {
    if (encoder.codec() != VideoCodec.HEVC) {
      throw Failure.usage(path + " is prepared for HEVC; leave --encode out, or send its source");
    }
    PreparedFile file = PreparedFile.open(path);
    try {
      file.verify();
      Path found = file.findSource();
      Optional<String> fault = X265Proof.fault();
      PictureSource source = Recordings.open(found, input.loop());
      if (source == null) {
        throw file.refusal("names a source that is not a recording");
      }
      if (fault.isEmpty()) {
        return EncodedInput.of(source, encoder, new PreparedSearch(file));
      }
      file.close();
      return EncodedInput.of(source, X265Proof.allowed(encoder, fault), Search.LIVE);
    } catch (IOException | InterruptedException | RuntimeException e) {
      file.close();
      throw e;
    }
  }
}
