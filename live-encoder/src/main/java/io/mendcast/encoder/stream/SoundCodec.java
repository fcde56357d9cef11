package io.mendcast.encoder.stream;

import io.mendcast.codec.ts.TsMuxer;
import java.nio.ByteBuffer;
import java.util.HexFormat;

/**
 * The codecs of sound that {@link TsMuxer} carries. Lengths, headers and silence are those of
 * stereo at 48 kHz.
 */
public enum SoundCodec {
  /** AAC-LC in ADTS (ISO/IEC 13818-7). */
  AAC(0x0F, 0xC0, "", 1024, "211004608c1c"),

  /**
   * Opus in frames of 20 ms, mapped as ffmpeg does it: private data, with the registration "Opus"
   * and an extension descriptor that gives two channels.
   */
  OPUS(0x06, 0xBD, "05044f7075737f028002", 960, "fcfffe");

  /** What AAC allows two channels, and more than a frame of Opus can have. */
  public static final int MAX_FRAME_BYTES = 1536;

  private static final int ADTS_BYTES = 7;

  private final int streamType;
  private final int streamId;
  private final String descriptors;
  private final int frameSamples;
  private final String silence;

  SoundCodec(int streamType, int streamId, String descriptors, int frameSamples, String silence) {
    this.streamType = streamType;
    this.streamId = streamId;
    this.descriptors = descriptors;
    this.frameSamples = frameSamples;
    this.silence = silence;
  }

  /** Returns the length of a frame in ticks of 90 kHz. */
  public long frameTicks() {
    return frameSamples * 90L / 48;
  }

  /** Returns a silent frame, without a header. */
  public byte[] silence() {
    return HexFormat.of().parseHex(silence);
  }

  /** Returns a frame behind the header by which a reader of MPEG-TS finds it. */
  public byte[] withHeader(byte[] frame) {
    return this == AAC ? withAdtsHeader(frame) : withControlHeader(frame);
  }

  /** Returns how MPEG-TS lists it. */
  public TsMuxer.Sound track() {
    return new TsMuxer.Sound(streamType, streamId, descriptors);
  }

  private static byte[] withAdtsHeader(byte[] frame) {
    int length = ADTS_BYTES + frame.length;
    return ByteBuffer.allocate(length)
        .putInt(0xFFF14C80 | length >> 11)
        .putShort((short) (length << 5 | 0x1F))
        .put((byte) 0xFC)
        .put(frame)
        .array();
  }

  /** The length is the sum of its bytes, of which all but the last are 255. */
  private static byte[] withControlHeader(byte[] frame) {
    int full = frame.length / 255;
    ByteBuffer unit = ByteBuffer.allocate(3 + full + frame.length).putShort((short) 0x7FE0);
    for (int i = 0; i < full; i++) {
      unit.put((byte) 255);
    }
    return unit.put((byte) (frame.length % 255)).put(frame).array();
  }
}
