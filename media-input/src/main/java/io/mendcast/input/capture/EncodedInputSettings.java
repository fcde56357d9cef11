package io.mendcast.input.capture;

import io.mendcast.encoder.settings.EncoderSettings;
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
import java.io.InterruptedIOException;
import java.nio.file.Path;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** A sender's input as the user has named it, and how its pictures are to be encoded. */
public final class EncodedInputSettings implements Input.Opener {
  private static final Logger LOG = LoggerFactory.getLogger(EncodedInputSettings.class);

  private final InputSettings input;
  private final EncoderSettings encoder;
  private @Nullable EncoderChoice choice;

  public EncodedInputSettings(InputSettings input, EncoderSettings encoder) {
    this.input = input;
    this.encoder = encoder;
  }

  @Override
  public void check() throws IOException {
    input.check();
    try {
      choice();
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw new InterruptedIOException();
    }
  }

  @Override
  public Input open(GroupSockets sockets) throws IOException, InterruptedException {
    if (input.isWhole()
        && input.endpoint() instanceof Endpoint.File file
        && PreparedFile.isOne(file.path())) {
      return openPrepared(file.path());
    }
    EncoderSettings allowed = choice().allowed(encoder);
    Search search = choice().search();
    if (input.endpoint() instanceof Endpoint.Device device) {
      return EncodedInput.of(new DeviceSource(device, input.device()), allowed, search);
    }
    if (input.isWhole() && input.endpoint() instanceof Endpoint.File file) {
      PictureSource recording = Recordings.open(file.path(), input.loop());
      if (recording != null) {
        return EncodedInput.of(recording, allowed, search);
      }
    }
    // A stream may begin hours from now, which is too late to learn that ffmpeg is missing.
    try (Ffmpeg ffmpeg = Ffmpeg.forEncoding("the input")) {
      ffmpeg.requireInstalled();
    }
    return EncodedInput.decoding(input.openForDecoding(sockets), allowed, search);
  }

  /** Encoders are tried once, however often the channel opens. */
  private synchronized EncoderChoice choice() throws IOException, InterruptedException {
    if (choice == null) {
      choice = EncoderChoice.of(encoder);
    }
    return choice;
  }

  /** Without the library and its proof, the source is encoded live. */
  private Input openPrepared(Path path) throws IOException, InterruptedException {
    if (encoder.codec() != VideoCodec.HEVC) {
      throw Failure.usage(path + " is prepared for HEVC; leave --encode out, or send its source");
    }
    PreparedFile file = PreparedFile.open(path);
    try {
      file.verify();
      Path found = file.findSource();
      PictureSource source = Recordings.open(found, input.loop());
      if (source == null) {
        throw file.refusal("names a source that is not a recording");
      }
      if (choice().child() != null) {
        LOG.warn(
            "only the library of x265 3.5 can use the search in {}; its source is encoded live",
            path);
        file.close();
        return EncodedInput.of(source, choice().allowed(encoder), choice().search());
      }
      Optional<String> fault = LibraryProof.x265Fault();
      if (fault.isEmpty()) {
        return EncodedInput.of(source, encoder, new PreparedSearch(file));
      }
      file.close();
      return EncodedInput.of(source, LibraryProof.allowed(encoder, fault), Search.LIVE);
    } catch (IOException | InterruptedException | RuntimeException e) {
      file.close();
      throw e;
    }
  }
}
