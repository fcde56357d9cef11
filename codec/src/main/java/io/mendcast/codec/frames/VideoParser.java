package io.mendcast.codec.frames;

/** The syntax of one codec. A unit is what follows a start code: a NAL unit, in H.264 and HEVC. */
public interface VideoParser {
  /** What a unit is to the frames around it. */
  enum Role {
    /** Belongs to the next picture, and is not read. */
    DELIMITER,
    /** Belongs to the next picture, and is read when whole. */
    PREFIX,
    /** A prefix that later frames need too. */
    PARAMETER_SET,
    /** Starts or continues a picture, and is read as soon as its header is here. */
    PICTURE,
    /** Goes with the unit before it, and is read like a picture. */
    ATTACHED,
    /** Goes with the unit before it, and is not read. */
    SKIPPED
  }

  Role role(int firstByte);

  /**
   * Reads the start of a unit.
   *
   * @param last whether these are all the bytes that will be offered
   * @return false, with nothing changed, to be called again with more bytes
   */
  boolean read(byte[] unit, int length, boolean last);
}
