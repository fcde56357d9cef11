package io.mendcast.encoder.binding;

import com.sun.jna.Memory;
import com.sun.jna.Native;
import com.sun.jna.NativeLibrary;
import io.mendcast.encoder.settings.EncoderUnavailableException;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Finds the system's libraries, and makes the memory that they are given. */
public final class NativeLibraries {
  /** Looks up a library's functions. */
  public interface Binding<T> {
    T of(NativeLibrary library) throws EncoderUnavailableException;
  }

  private NativeLibraries() {}

  /**
   * Binds the first of the named libraries that has all the functions which a binding looks up.
   *
   * @param title what to call it in the error
   */
  public static <T> T bind(List<String> names, Binding<T> binding, String title)
      throws EncoderUnavailableException {
    String problem = "the library " + title + " is not installed";
    for (String name : names) {
      NativeLibrary library = find(name);
      if (library != null) {
        try {
          return binding.of(library);
        } catch (UnsatisfiedLinkError otherBuild) {
          problem =
              "%s is a build of %s that Mendcast does not know".formatted(library.getName(), title);
        }
      }
    }
    throw new EncoderUnavailableException(problem);
  }

  /** Returns a library, or null if there is none. It fails if Java cannot call any. */
  private static @Nullable NativeLibrary find(String name) throws EncoderUnavailableException {
    requireNativeAccess();
    try {
      return NativeLibrary.getInstance(name);
    } catch (UnsatisfiedLinkError absent) {
      return null;
    }
  }

  /** Returns native memory that is filled with zeros. */
  public static Memory cleared(int bytes) {
    Memory memory = new Memory(bytes);
    memory.clear();
    return memory;
  }

  private static void requireNativeAccess() throws EncoderUnavailableException {
    try {
      if (Native.POINTER_SIZE != Long.BYTES) {
        throw new EncoderUnavailableException("encoding needs a 64-bit Java; install one");
      }
    } catch (LinkageError e) {
      throw new EncoderUnavailableException(
          "cannot call native libraries (%s); name a folder that programs may run from with -Djna.tmpdir"
              .formatted(e.getMessage()));
    }
  }
}
