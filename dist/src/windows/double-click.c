/*
 * "Mendcast Watch.exe" and "Mendcast Share.exe", which are compiled with their COMMAND. They start it
 * with no console. Mendcast then keeps a log file, and shows a failure on its page or in a window.
 */
#include "support.h"

static int fail(const char *message) {
  MessageBoxA(NULL, message, "Mendcast", MB_OK | MB_ICONERROR | MB_SETFOREGROUND);
  return 1;
}

int WINAPI WinMain(HINSTANCE instance, HINSTANCE previous, char *line, int show) {
  (void)instance, (void)previous, (void)line, (void)show;
  const char *program = text("%s\\bin\\mendcast.exe", folder_above_program(1));
  if (!exists(program)) {
    return fail("The rest of Mendcast is not beside this file. Right-click the zip, choose "
                "\"Extract All\", and start Mendcast from the new folder.");
  }
  if (!start(program, text(COMMAND " --desktop %s", arguments()), NORMAL_PRIORITY_CLASS)) {
    DWORD error = GetLastError();
    return fail(text("Windows did not start %s (error %lu).", program, error));
  }
  return 0;
}
