package io.mendcast.text;

import com.sun.jna.Function;
import com.sun.jna.Native;
import com.sun.jna.Pointer;
import com.sun.jna.WString;
import com.sun.jna.win32.StdCallLibrary.StdCallCallback;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * The calls to Windows that Java has no method for. Each fails with a {@link LinkageError} where
 * JNA is left out, as it is from the Java API, or cannot load.
 */
final class Win32 {
  static final int STANDARD_OUTPUT = -11;
  static final int STANDARD_ERROR = -12;

  private static final int FILE_TYPE_UNKNOWN = 0;
  private static final int FILE_TYPE_PIPE = 3;
  private static final int ENABLE_PROCESSED_OUTPUT = 1;
  private static final int ENABLE_VIRTUAL_TERMINAL_PROCESSING = 4;
  private static final int CTRL_CLOSE_EVENT = 2;
  private static final int PROCESS_POWER_THROTTLING = 4;
  private static final int THROTTLING_IGNORE_TIMER_RESOLUTION = 4;
  private static final int MB_ICONERROR = 0x10;
  private static final int MB_SETFOREGROUND = 0x10000;
  private static final int SECURITY_MAX_SID_SIZE = 68;

  /** Room for the longest name of an interface or an account, and its zero. */
  private static final int NAME_CHARS = 257;

  /** Windows' pointer to it does not keep it from being collected. */
  private static @Nullable ControlHandler closeHandler;

  /** Hears Ctrl-C and the like, and returns 0 to pass the event on. */
  public interface ControlHandler extends StdCallCallback {
    int handle(int event);
  }

  private Win32() {}

  /** Asks for ticks of 1 ms, which Windows 11 would otherwise deny while no window is in view. */
  static void requestMillisecondTimers() {
    call("winmm", "timeBeginPeriod", 1);
    // A version, the kinds of throttling to decide, and those of them to turn on.
    int[] state = {1, THROTTLING_IGNORE_TIMER_RESOLUTION, 0};
    call(
        "kernel32",
        "SetProcessInformation",
        pointer("kernel32", "GetCurrentProcess"),
        PROCESS_POWER_THROTTLING,
        state,
        state.length * Integer.BYTES);
  }

  static Optional<String> interfaceAlias(int index) {
    long[] luid = new long[1];
    char[] alias = new char[NAME_CHARS];
    Pointer length = Pointer.createConstant((long) alias.length); // As wide as a SIZE_T.
    return call("iphlpapi", "ConvertInterfaceIndexToLuid", index, luid) == 0
            && call("iphlpapi", "ConvertInterfaceLuidToAlias", luid, alias, length) == 0
        ? Optional.of(Native.toString(alias))
        : Optional.empty();
  }

  /** Returns a WELL_KNOWN_SID_TYPE's name in the system's language, as DOMAIN\NAME. */
  static Optional<String> groupName(int type) {
    byte[] sid = new byte[SECURITY_MAX_SID_SIZE];
    char[] name = new char[NAME_CHARS];
    char[] domain = new char[NAME_CHARS];
    int[] nameChars = {name.length};
    int[] domainChars = {domain.length};
    int[] use = new int[1];
    boolean found =
        call("advapi32", "CreateWellKnownSid", type, null, sid, new int[] {sid.length}) != 0
            && call(
                    "advapi32",
                    "LookupAccountSidW",
                    null,
                    sid,
                    name,
                    nameChars,
                    domain,
                    domainChars,
                    use)
                != 0;
    return found
        ? Optional.of(Native.toString(domain) + "\\" + Native.toString(name))
        : Optional.empty();
  }

  /** Returns the words of the command line, with Java's own first. */
  static List<String> commandLine() {
    int[] count = new int[1];
    Pointer words =
        pointer("shell32", "CommandLineToArgvW", pointer("kernel32", "GetCommandLineW"), count);
    if (words == null) {
      return List.of();
    }
    List<String> all = List.of(words.getWideStringArray(0, count[0]));
    pointer("kernel32", "LocalFree", words);
    return all;
  }

  /** A program that javaw starts from a shortcut has no standard streams. */
  static boolean exists(int stream) {
    return call("kernel32", "GetFileType", handle(stream)) != FILE_TYPE_UNKNOWN;
  }

  static boolean isPipe(int stream) {
    return call("kernel32", "GetFileType", handle(stream)) == FILE_TYPE_PIPE;
  }

  static boolean isConsole(int stream) {
    return call("kernel32", "GetConsoleMode", handle(stream), new int[1]) != 0;
  }

  /** Has a console obey escape sequences, and tells whether it does. */
  static boolean enableEscapes(int stream) {
    int[] mode = new int[1];
    int wanted = ENABLE_PROCESSED_OUTPUT | ENABLE_VIRTUAL_TERMINAL_PROCESSING;
    return call("kernel32", "GetConsoleMode", handle(stream), mode) != 0
        && call("kernel32", "SetConsoleMode", handle(stream), mode[0] | wanted) != 0;
  }

  /** Writes any character, whatever the console's code page. */
  static void writeConsole(int stream, String text) {
    call(
        "kernel32",
        "WriteConsoleW",
        handle(stream),
        new WString(text),
        text.length(),
        new int[1],
        null);
  }

  /** Runs an action when the console's window is closed. The process lives until it returns. */
  static synchronized void onConsoleClose(Runnable action) {
    closeHandler =
        event -> {
          if (event == CTRL_CLOSE_EVENT) {
            action.run();
          }
          return 0;
        };
    call("kernel32", "SetConsoleCtrlHandler", closeHandler, 1);
  }

  /** Shows an error in a window, and waits until that is closed. */
  static void showError(String title, String text) {
    int style = MB_ICONERROR | MB_SETFOREGROUND;
    call("user32", "MessageBoxW", null, new WString(text), new WString(title), style);
  }

  private static @Nullable Pointer handle(int stream) {
    return pointer("kernel32", "GetStdHandle", stream);
  }

  private static int call(String library, String name, @Nullable Object... arguments) {
    return Function.getFunction(library, name, Function.ALT_CONVENTION).invokeInt(arguments);
  }

  private static @Nullable Pointer pointer(
      String library, String name, @Nullable Object... arguments) {
    return Function.getFunction(library, name, Function.ALT_CONVENTION).invokePointer(arguments);
  }
}
