/*
 * bin\mendcast.exe. It runs Java in its own process, as java.exe does, so the standard streams,
 * Ctrl-C and the exit code need no passing on, and the firewall asks about Mendcast, not Java.
 * Unlike java.exe it works in UTF-8, so a path or an argument may be in any script.
 */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "class-cache.h"
#include "support.h"

/* The functions of jli.dll, Java's launcher, that java.exe calls. They are the same from 9 on. */
typedef unsigned char Flag;
typedef struct {
  char *text;
  Flag has_wildcard;
} Argument;
typedef void InitArgProcessing(Flag is_tool, Flag no_argument_files);
typedef void CmdToArgs(char *command_line);
typedef int GetStdArgc(void);
typedef Argument *GetStdArgs(void);
typedef int Launch(int count, char **arguments, int tool_count, char **tool_arguments,
                   int class_path_count, char **class_path, const char *full_version,
                   const char *short_version, const char *program, const char *launcher,
                   Flag is_tool, Flag class_path_wildcards, Flag is_javaw, int unused);

static void *function(HMODULE library, const char *name) {
  void *address = library ? (void *)GetProcAddress(library, name) : NULL;
  if (!address) {
    fprintf(stderr,
            "mendcast: cannot load the Java in its folder \"runtime\" (error %lu); unpack the whole "
            "zip, and leave mendcast.exe in its place\n",
            GetLastError());
    exit(1);
  }
  return address;
}
#define JLI(library, name) ((name *)function(library, "JLI_" #name))

static int run_java(const char *home, const char *java_arguments, bool errors_in_windows) {
  /* The flag makes Windows look beside jli.dll for the C runtime. */
  HMODULE jli =
      LoadLibraryExA(text("%s\\runtime\\bin\\jli.dll", home), NULL, LOAD_WITH_ALTERED_SEARCH_PATH);
  JLI(jli, InitArgProcessing)(false, false);
  JLI(jli, CmdToArgs)(text("mendcast %s", java_arguments));
  int count = JLI(jli, GetStdArgc)();
  Argument *parsed = JLI(jli, GetStdArgs)();
  char **words = calloc(count + 1, sizeof *words);
  if (!words) abort();
  for (int i = 0; i < count; i++) words[i] = parsed[i].text;
  return JLI(jli, Launch)(count, words, 0, NULL, 0, NULL, "", "", "java", "java", false, true,
                          errors_in_windows, 0);
}

/* Explorer gives a program a console of its own, whereas a terminal's holds its shell too. */
static bool was_double_clicked(void) {
  DWORD processes[2], mode;
  return !*arguments() && GetConsoleProcessList(processes, 2) == 1 &&
         GetConsoleMode(GetStdHandle(STD_OUTPUT_HANDLE), &mode);
}

static const char *users_options(void) {
  static char options[32768];
  GetEnvironmentVariableA("JAVA_OPTS", options, sizeof options);
  return options;
}

int main(int count, char **words) {
  const char *home = folder_above_program(2);
  const char *command = count > 1 ? words[1] : "";
  const char *watch = text("%s\\Mendcast Watch.exe", home);
  if (was_double_clicked() && start(watch, "", NORMAL_PRIORITY_CLASS)) return 0;

  const char *options = text("\"@%s\\lib\\jvm.options\"", home);
  if (strcmp(command, AS_JAVA) == 0) {
    return run_java(home, text("%s %s", options, arguments() + strlen(AS_JAVA)), false);
  }
  const char *jar = text("%s\\lib\\mendcast.jar", home);
  const char *jna = text("\"-Djna.boot.library.path=%s\\lib\"", home);
  return run_java(home,
                  text("%s %s %s %s -jar \"%s\" %s", options, jna,
                       class_cache_option(home, jar, command), users_options(), jar, arguments()),
                  GetStdHandle(STD_ERROR_HANDLE) == NULL);
}
