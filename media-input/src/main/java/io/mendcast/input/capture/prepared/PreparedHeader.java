package io.mendcast.input.capture.prepared;

import static com.google.common.base.Preconditions.checkArgument;

import com.google.common.hash.HashCode;
import com.google.common.io.ByteArrayDataOutput;
import com.google.common.io.ByteStreams;
import io.mendcast.encoder.settings.EncoderSettings;
import io.mendcast.encoder.settings.PictureFormat;
import java.io.ByteArrayInputStream;
import java.io.DataInputStream;
import java.io.IOException;

/**
 * What a prepared recording was made of, and how.
 *
 * @param build that of x265
 * @param bitrate of the stream that it was made for, in bit/s
 * @param relativePath of the source, from the prepared file's folder
 */
public record PreparedHeader(
    int build,
    PictureFormat format,
    double bitrate,
    Fingerprint source,
    String relativePath,
    String absolutePath) {
  /** Reads a header. It throws an {@link IllegalArgumentException} for a value out of range. */
  static PreparedHeader of(byte[] body) throws IOException {
    DataInputStream in = new DataInputStream(new ByteArrayInputStream(body));
    int build = in.readUnsignedShort();
    PictureFormat format =
        new PictureFormat(
            in.readUnsignedShort(), in.readUnsignedShort(), in.readDouble(), in.readDouble());
    double bitrate = in.readDouble();
    checkArgument(
        bitrate >= EncoderSettings.MIN_BITRATE && bitrate <= EncoderSettings.MAX_BITRATE,
        "its bit rate is out of range");
    long size = in.readLong();
    byte[] digest = new byte[Fingerprint.DIGEST_BYTES];
    in.readFully(digest);
    Fingerprint source = new Fingerprint(size, HashCode.fromBytes(digest));
    return new PreparedHeader(build, format, bitrate, source, in.readUTF(), in.readUTF());
  }

  byte[] bytes() {
    ByteArrayDataOutput out = ByteStreams.newDataOutput();
    out.writeShort(build);
    out.writeShort(format.width());
    out.writeShort(format.height());
    out.writeDouble(format.frameRate());
    out.writeDouble(format.pixelAspect());
    out.writeDouble(bitrate);
    out.writeLong(source.size());
    out.write(source.digest().asBytes());
    out.writeUTF(relativePath);
    out.writeUTF(absolutePath);
    return out.toByteArray();
  }
}
