package io.mendcast.codec.ts;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.util.Arrays;
import java.util.HexFormat;
import java.util.Optional;

/**
 * How a PMT lists a track.
 *
 * @param descriptors in hexadecimal
 */
public record TrackEntry(int streamType, String descriptors) {
  private static final int LANGUAGE = 0x0A;
  private static final int DVB_AC3 = 0x6A;
  private static final int DVB_EAC3 = 0x7A;
  private static final int DVB_EXTENSION = 0x7F;
  private static final int ATSC_AC3 = 0x81;
  private static final int ATSC_EAC3 = 0xCC;
  private static final int SUPPLEMENTARY_AUDIO = 0x06;

  private static final String DESCRIPTION = "audio description";
  private static final String CLEAR_SPEECH = "for the hard of hearing";
  private static final String EFFECTS = "music and effects";

  /** Returns how many bytes it takes in a PMT. */
  public int bytes() {
    return 5 + descriptors.length() / 2;
  }

  /** Returns the three letters of its language, if it states one. */
  public Optional<String> language() {
    byte[] body = descriptor(LANGUAGE, -1);
    return Optional.of(new String(body, 0, Math.min(3, body.length), ISO_8859_1))
        .filter(code -> code.matches("[A-Za-z]{3}") && !code.equals("und"));
  }

  /** Says what a track of sound is for, unless it is the main sound. */
  public Optional<String> specialUse() {
    byte[] supplementary = descriptor(DVB_EXTENSION, SUPPLEMENTARY_AUDIO);
    if (supplementary.length >= 2) {
      // It overrides the others (ETSI EN 300 468, 6.4.11).
      return switch (supplementary[1] >> 2 & 0x1F) {
        case 0 -> Optional.empty();
        case 1 -> Optional.of(DESCRIPTION);
        case 2 -> Optional.of(CLEAR_SPEECH);
        case 3 -> Optional.of("spoken subtitles");
        default -> Optional.of("supplementary");
      };
    }
    return ofAudioType().or(this::ofAc3Service).or(this::ofLanguage);
  }

  /** ISO/IEC 13818-1, 2.6.19. */
  private Optional<String> ofAudioType() {
    byte[] body = descriptor(LANGUAGE, -1);
    return switch (body.length < 4 ? 0 : body[3]) {
      case 1 -> Optional.of(EFFECTS);
      case 2 -> Optional.of(CLEAR_SPEECH);
      case 3 -> Optional.of(DESCRIPTION);
      default -> Optional.empty();
    };
  }

  /** The service type, which DVB and ATSC each put in descriptors of their own. */
  private Optional<String> ofAc3Service() {
    byte[] dvb = descriptor(DVB_AC3, -1);
    dvb = dvb.length > 0 ? dvb : descriptor(DVB_EAC3, -1);
    byte[] atsc = descriptor(ATSC_AC3, -1);
    byte[] enhanced = descriptor(ATSC_EAC3, -1);
    int service = 0;
    if (dvb.length >= 2 && (dvb[0] & 0x80) != 0) {
      service = dvb[1] >> 3 & 7;
    } else if (atsc.length >= 3) {
      service = atsc[2] >> 5 & 7;
    } else if (enhanced.length >= 2) {
      service = enhanced[1] >> 3 & 7;
    }
    return switch (service) {
      case 0 -> Optional.empty();
      case 1 -> Optional.of(EFFECTS);
      case 2 -> Optional.of(DESCRIPTION);
      case 3 -> Optional.of(CLEAR_SPEECH);
      default -> Optional.of("supplementary");
    };
  }

  /** Some broadcasters mark a description only by a language code that they keep for it. */
  private Optional<String> ofLanguage() {
    return language().filter(code -> code.matches("(?i)qad|nar")).map(code -> DESCRIPTION);
  }

  /** Returns the body of the first with a tag, and with a first byte unless that is -1. */
  private byte[] descriptor(int tag, int firstByte) {
    byte[] all = HexFormat.of().parseHex(descriptors);
    for (int at = 0; at + 2 < all.length; at += 2 + (all[at + 1] & 0xFF)) {
      if ((all[at] & 0xFF) == tag && (firstByte < 0 || all[at + 2] == firstByte)) {
        return Arrays.copyOfRange(all, at + 2, Math.min(all.length, at + 2 + (all[at + 1] & 0xFF)));
      }
    }
    return new byte[0];
  }
}
