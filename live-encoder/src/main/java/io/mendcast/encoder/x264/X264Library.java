package io.mendcast.encoder.x264;

import com.sun.jna.Function;
import com.sun.jna.NativeLibrary;
import com.sun.jna.Platform;
import io.mendcast.encoder.binding.NativeLibraries;
import io.mendcast.encoder.settings.EncoderUnavailableException;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The functions of libx264. Its structures change from build to build, and a wrong offset would
 * crash the process. So any build but {@link #TESTED_BUILD} must first be tried in another process.
 */
public final class X264Library {
  /** The build whose header gave {@link X264Encoder} its offsets. */
  public static final int TESTED_BUILD = 164;

  /** That of 2020. */
  private static final int OLDEST_BUILD = 160;

  /** There is about one new build a year, and 165 is that of 2025. */
  private static final int NEWEST_BUILD = 180;

  private static @Nullable X264Library loaded;

  private final int build;

  final Function defaultPreset;
  final Function parse;
  final Function open;
  final Function reconfigure;
  final Function initPicture;
  final Function encode;
  final Function invalidate;
  final Function close;

  private X264Library(NativeLibrary library) {
    build =
        builds()
            .filter(each -> hasFunction(library, opener(each)))
            .findFirst()
            .orElse(TESTED_BUILD);
    open = library.getFunction(opener(build));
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
      loaded = load(names());
    }
    return loaded;
  }

  /** Returns the first of the named libraries that is a build from 160 on. */
  static X264Library load(List<String> names) throws EncoderUnavailableException {
    return NativeLibraries.bind(names, X264Library::new, "libx264");
  }

  /** Returns the error for a library that has the right name, but does not behave as it should. */
  public static EncoderUnavailableException misbehaves(String how) {
    return new EncoderUnavailableException("this libx264 cannot be used: " + how);
  }

  /** Returns the number of its build. */
  public int build() {
    return build;
  }

  /** Returns the file's names on this system, and then whatever build the system prefers. */
  private static List<String> names() {
    String start = Platform.isWindows() ? "libx264-" : Platform.isMac() ? "x264." : "libx264.so.";
    return Stream.concat(builds().mapToObj(each -> start + each), Stream.of("x264", "libx264"))
        .toList();
  }

  private static IntStream builds() {
    return IntStream.concat(
            IntStream.of(TESTED_BUILD), IntStream.rangeClosed(OLDEST_BUILD, NEWEST_BUILD))
        .distinct();
  }

  /** Only this function has the build in its name. */
  private static String opener(int build) {
    return "x264_encoder_open_" + build;
  }

  private static boolean hasFunction(NativeLibrary library, String name) {
    try {
      library.getFunction(name);
      return true;
    } catch (UnsatisfiedLinkError absent) {
      return false;
    }
  }
}
