package io.mendcast.codec.ts;

import java.util.List;

/** A program as its PMT describes it. It has no streams until that PMT has been seen. */
public record Program(int number, int pmtPid, List<Stream> streams) {
  /** An elementary stream. The codec is a short lower-case name, such as h264 or aac. */
  public record Stream(int pid, String codec, Content content) {}
}
