#include "support.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

char *text(const char *format, ...) {
  va_list values;
  char *result;
  va_start(values, format);
  if (vasprintf(&result, format, values) < 0) abort();
  va_end(values);
  return result;
}

char *folder_above_program(int levels) {
  static char path[MAX_PATH_BYTES];
  GetModuleFileNameA(NULL, path, sizeof path);
  for (char *separator; levels > 0 && (separator = strrchr(path, '\\')); levels--) *separator = 0;
  return text("%s", path);
}

const char *arguments(void) {
  const char *rest = GetCommandLineA();
  /* In a program's name, quotes only protect spaces, and nothing is escaped. */
  for (bool quoted = false; *rest && (quoted || !strchr(" \t", *rest)); rest++) {
    if (*rest == '"') quoted = !quoted;
  }
  return rest + strspn(rest, " \t");
}

bool exists(const char *path) { return GetFileAttributesA(path) != INVALID_FILE_ATTRIBUTES; }

HANDLE start(const char *program, const char *arguments, DWORD priority) {
  STARTUPINFOA no_streams = {.cb = sizeof no_streams, .dwFlags = STARTF_USESTDHANDLES};
  PROCESS_INFORMATION started;
  if (!CreateProcessA(program, text("\"%s\" %s", program, arguments), NULL, NULL, FALSE,
                      priority | DETACHED_PROCESS, NULL, NULL, &no_streams, &started)) {
    return NULL;
  }
  CloseHandle(started.hThread);
  return started.hProcess;
}
