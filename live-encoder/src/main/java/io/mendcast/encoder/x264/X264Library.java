package io.mendcast.encoder.x264;

import com.sun.jna.Function;
import com.sun.jna.NativeLibrary;
import io.mendcast.encoder.binding.NativeLibraries;
import io.mendcast.encoder.settings.EncoderUnavailableException;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The functions of libx264. Its structures change from build to build, and a wrong offset would
 * crash the process, so only the build is loaded whose layout {@link X264Encoder} has.
 */
public final class X264Library {
  private static final int BUILD = 164;

  /** The file's name on Linux, macOS and Windows, and then whatever build the system prefers. */
  private static final List<String> NAMES =
      List.of("libx264.so." + BUILD, "x264." + BUILD, "libx264-" + BUILD, "x264");

  private static final String REMEDY =
      "; install build %d (on Debian and Ubuntu: apt install libx264-%d)".formatted(BUILD, BUILD);

  private static @Nullable X264Library loaded;

  final Function defaultPreset;
  final Function parse;
  final Function open;
  final Function reconfigure;
  final Function initPicture;
  final Function encode;
  final Function invalidate;
  final Function close;

  private X264Library(NativeLibrary library) {
    // Only this function has the build in its name.
    open = library.getFunction("x264_encoder_open_" + BUILD);
    defaultPreset = library.getFunction("x264_param_default_preset");
    parse = library.getFunction("x264_param_parse");
    reconfigure = library.getFunction("x264_encoder_reconfig");
    initPicture = library.getFunction("x264_picture_init");
    encode = library.getFunction("x264_encoder_encode");
    invalidate = library.getFunction("x264_encoder_invalidate_reference");
    close = library.getFunction("x264_encoder_close");
  }

  /** Returns the system's library. */
  public static synchronized X264Library load() throws EncoderUnavailableException {
    if (loaded == null) {
      loaded = load(NAMES);
    }
    return loaded;
  }

  /** Returns the first of the named libraries that is the right build. */
  static X264Library load(List<String> names) throws EncoderUnavailableException {
    return NativeLibraries.bind(names, X264Library::new, "H.264", "libx264", REMEDY);
  }

  /** Returns the error for a library that has the right name, but does not behave as it should. */
  public static EncoderUnavailableException misbehaves(String how) {
    return new EncoderUnavailableException("this libx264 cannot be used: " + how + REMEDY);
  }
}
