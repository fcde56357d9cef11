package io.mendcast.encoder.binding;

import com.sun.jna.Memory;
import com.sun.jna.Native;
import com.sun.jna.NativeLibrary;
import io.mendcast.encoder.settings.EncoderUnavailableException;
import org.jspecify.annotations.Nullable;

/** Finds the system's libraries, and makes the memory that they are given. */
public final class NativeLibraries {
  private NativeLibraries() {}

  /** Returns a library, or null if there is none. It fails if Java cannot call any. */
  public static @Nullable NativeLibrary find(String name) throws EncoderUnavailableException {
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
