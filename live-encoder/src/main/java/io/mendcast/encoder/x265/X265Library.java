package io.mendcast.encoder.x265;

import com.sun.jna.Function;
import com.sun.jna.NativeLibrary;
import com.sun.jna.Pointer;
import io.mendcast.encoder.binding.NativeLibraries;
import io.mendcast.encoder.settings.EncoderUnavailableException;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The functions of libx265. Its structures change from build to build, and a wrong offset would
 * crash the process, so only the build is loaded whose layout this package has.
 */
public final class X265Library {
  /** That of x265 3.5. */
  public static final int BUILD = 199;

  /** The sizes of x265_param and x265_picture, which the library's x265_api must confirm. */
  static final int PARAM_BYTES = 1168;

  static final int PICTURE_BYTES = 16_816;

  private static final int API_PARAM_BYTES = 8;
  private static final int API_PICTURE_BYTES = 12;
  private static final int API_BIT_DEPTH = 28;

  /** The file's name on Linux, macOS and Windows, and then whatever build the system prefers. */
  private static final List<String> NAMES =
      List.of("libx265.so." + BUILD, "x265." + BUILD, "libx265", "x265");

  private static @Nullable X265Library loaded;

  final Function defaultPreset;
  final Function parse;
  final Function open;
  final Function initPicture;
  final Function encode;
  final Function close;

  private X265Library(NativeLibrary library) throws EncoderUnavailableException {
    Pointer api = library.getFunction("x265_api_get_" + BUILD).invokePointer(new Object[] {0});
    if (api == null
        || api.getInt(API_PARAM_BYTES) != PARAM_BYTES
        || api.getInt(API_PICTURE_BYTES) != PICTURE_BYTES
        || api.getInt(API_BIT_DEPTH) != Byte.SIZE) {
      throw misbehaves("its structures are not those of x265 3.5 with 8 bits");
    }
    open = library.getFunction("x265_encoder_open_" + BUILD);
    defaultPreset = library.getFunction("x265_param_default_preset");
    parse = library.getFunction("x265_param_parse");
    initPicture = library.getFunction("x265_picture_init");
    encode = library.getFunction("x265_encoder_encode");
    close = library.getFunction("x265_encoder_close");
  }

  /** Returns the system's library. */
  public static synchronized X265Library load() throws EncoderUnavailableException {
    if (loaded == null) {
      loaded = load(NAMES);
    }
    return loaded;
  }

  /** Returns the first of the named libraries that is the right build. */
  static X265Library load(List<String> names) throws EncoderUnavailableException {
    return NativeLibraries.bind(names, X265Library::new, "libx265");
  }

  /** Returns the error for a library that has the right name, but does not behave as it should. */
  public static EncoderUnavailableException misbehaves(String how) {
    return new EncoderUnavailableException("this libx265 cannot be used: " + how);
  }
}
