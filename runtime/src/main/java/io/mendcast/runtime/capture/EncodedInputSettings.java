package io.mendcast.runtime.capture;

import io.mendcast.encoder.LiveEncoder;
import io.mendcast.encoder.settings.EncoderSettings;
import io.mendcast.encoder.settings.EncoderUnavailableException;
import io.mendcast.runtime.Endpoint;
import io.mendcast.runtime.Failure;
import io.mendcast.runtime.GroupSockets;
import io.mendcast.runtime.capture.source.DeviceSource;
import io.mendcast.runtime.capture.source.FileSource;
import io.mendcast.runtime.capture.source.TsSource;
import io.mendcast.runtime.input.Input;
import io.mendcast.runtime.input.InputSettings;
import io.mendcast.runtime.input.StreamSource;
import io.mendcast.runtime.input.ffmpeg.Ffmpeg;
import java.io.IOException;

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
    EncoderSettings allowed =
        encoder.reachesIntoX265() ? X265Proof.allowed(encoder, X265Proof.fault()) : encoder;
    if (input.endpoint() instanceof Endpoint.Device device) {
      return EncodedInput.of(new DeviceSource(device), allowed);
    }
    if (input.endpoint() instanceof Endpoint.File file) {
      StreamSource found = StreamSource.fileOrSdp(file.path());
      if (found.kind() == StreamSource.Kind.STORED) {
        return EncodedInput.of(TsSource.stored(found, input.loop()), allowed);
      }
      if (found.kind() == StreamSource.Kind.FFMPEG) {
        return EncodedInput.of(new FileSource(file.path(), input.loop()), allowed);
      }
    }
    // A stream may begin hours from now, which is too late to learn that ffmpeg is missing.
    try (Ffmpeg ffmpeg = Ffmpeg.forEncoding("the input")) {
      ffmpeg.requireInstalled();
    }
    return EncodedInput.decoding(input.openForDecoding(sockets), allowed);
  }
}
