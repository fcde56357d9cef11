package io.mendcast.codec.ts;

import static io.mendcast.codec.ts.Content.AUDIO;
import static io.mendcast.codec.ts.Content.OTHER;
import static io.mendcast.codec.ts.Content.SPLICE;
import static io.mendcast.codec.ts.Content.UNKNOWN;
import static io.mendcast.codec.ts.Content.VIDEO;

import java.nio.charset.StandardCharsets;
import org.jspecify.annotations.Nullable;

/** Names an elementary stream from its entry in a PMT, by the tables of MPEG, DVB and ATSC. */
public final class StreamTypes {
  public static final String H264 = "h264";
  public static final String HEVC = "hevc";
  public static final String MPEG4 = "mpeg4video";
  public static final String MPEG2 = "mpeg2video";

  private record Kind(String codec, Content content) {}

  private StreamTypes() {}

  /** Describes the stream whose descriptors lie between {@code from} and {@code to}. */
  static Program.Stream describe(
      int pid, int type, boolean bluRay, byte[] section, int from, int to) {
    Kind kind = bluRay && type >= 0x80 ? ofBluRayType(type) : ofType(type);
    for (int at = from; kind == null && at + 2 <= to; at += 2 + (section[at + 1] & 0xFF)) {
      kind = ofDescriptor(section, at, to);
    }
    kind = kind != null ? kind : ofCustomaryType(type);
    return kind == null
        ? new Program.Stream(pid, "type 0x%02x".formatted(type), UNKNOWN)
        : new Program.Stream(pid, kind.codec(), kind.content());
  }

  /** Tells whether a program's descriptors register it as Blu-ray, which has types of its own. */
  static boolean isBluRay(byte[] section, int from, int to) {
    for (int at = from; at + 2 <= to; at += 2 + (section[at + 1] & 0xFF)) {
      if (registration(section, at, to).equals("HDMV")) {
        return true;
      }
    }
    return false;
  }

  private static @Nullable Kind ofType(int type) {
    return switch (type) {
      case 0x01, 0x02 -> new Kind(MPEG2, VIDEO);
      case 0x1B -> new Kind(H264, VIDEO);
      case 0x24 -> new Kind(HEVC, VIDEO);
      case 0x03, 0x04 -> new Kind("mpeg-audio", AUDIO);
      case 0x0F, 0x11, 0x1C -> new Kind("aac", AUDIO);
      case 0x2D, 0x2E -> new Kind("mpeg-h", AUDIO);
      case 0x81 -> new Kind("ac3", AUDIO);
      case 0x87 -> new Kind("eac3", AUDIO);
      case 0x86 -> new Kind("scte35", SPLICE);
      case 0x05, 0x0A, 0x0B, 0x0C, 0x0D -> new Kind("data", OTHER);
      case 0x15 -> new Kind("metadata", OTHER);
      case 0x10 -> new Kind(MPEG4, UNKNOWN);
      case 0x33 -> new Kind("vvc", UNKNOWN);
      default -> null;
    };
  }

  /** Private types as ffmpeg and others write them, with no descriptor to say what they are. */
  private static @Nullable Kind ofCustomaryType(int type) {
    return switch (type) {
      case 0x82, 0x8A -> new Kind("dts", AUDIO);
      case 0x83 -> new Kind("truehd", AUDIO);
      default -> null;
    };
  }

  private static @Nullable Kind ofBluRayType(int type) {
    return switch (type) {
      case 0x80 -> new Kind("pcm", AUDIO);
      case 0x81 -> new Kind("ac3", AUDIO);
      case 0x82, 0x85, 0x86, 0xA2 -> new Kind("dts", AUDIO);
      case 0x83 -> new Kind("truehd", AUDIO);
      case 0x84, 0x87, 0xA1 -> new Kind("eac3", AUDIO);
      case 0x90, 0x92 -> new Kind("subtitles", OTHER);
      default -> null;
    };
  }

  private static @Nullable Kind ofDescriptor(byte[] section, int at, int to) {
    return switch (section[at] & 0xFF) {
      case 0x05 -> ofRegistration(registration(section, at, to));
      case 0x6A, 0x81 -> new Kind("ac3", AUDIO);
      case 0x7A -> new Kind("eac3", AUDIO);
      case 0x7B -> new Kind("dts", AUDIO);
      case 0x7C -> new Kind("aac", AUDIO);
      case 0x7F -> at + 2 < to && section[at + 2] == 0x15 ? new Kind("ac4", AUDIO) : null;
      case 0x45, 0x46, 0x56 -> new Kind("teletext", OTHER);
      case 0x59 -> new Kind("subtitles", OTHER);
      case 0x66, 0x6F, 0xFD -> new Kind("data", OTHER);
      default -> null;
    };
  }

  private static @Nullable Kind ofRegistration(String format) {
    return switch (format) {
      case "HEVC" -> new Kind(HEVC, VIDEO);
      case "AC-3" -> new Kind("ac3", AUDIO);
      case "EAC3" -> new Kind("eac3", AUDIO);
      case "AC-4" -> new Kind("ac4", AUDIO);
      case "DTS1", "DTS2", "DTS3" -> new Kind("dts", AUDIO);
      case "Opus" -> new Kind("opus", AUDIO);
      case "BSSD" -> new Kind("pcm", AUDIO);
      case "KLVA", "ID3 " -> new Kind("metadata", OTHER);
      case "AV01" -> new Kind("av1", UNKNOWN);
      default -> null;
    };
  }

  private static String registration(byte[] section, int at, int to) {
    return section[at] == 0x05 && at + 6 <= to
        ? new String(section, at + 2, 4, StandardCharsets.ISO_8859_1)
        : "";
  }
}
