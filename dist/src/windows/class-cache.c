/*
 * The start-up cache: the classes that a command loads, ready parsed, in the user's own folder.
 * While a command has none, the JVM lists the classes as it loads them. If the command is still
 * running after some seconds, a second JVM of low priority turns that list into the cache.
 */
#include "class-cache.h"

#include <stdint.h>
#include <string.h>

#include "support.h"

/* Long enough for a stream to have begun. A command that ends sooner gets no cache. */
enum { LISTING_MILLIS = 8000 };

static struct {
  const char *home, *jar, *folder, *command, *list, *file;
} cache;

/* FNV-1a. */
static uint32_t hash(uint32_t sum, const void *bytes, size_t count) {
  for (size_t i = 0; i < count; i++) sum = (sum ^ ((const uint8_t *)bytes)[i]) * 16777619;
  return sum;
}

/* A cache fits only the very files that it was made from. */
static uint32_t hash_file(uint32_t sum, const char *path) {
  WIN32_FILE_ATTRIBUTE_DATA file = {0};
  GetFileAttributesExA(path, GetFileExInfoStandard, &file);
  sum = hash(sum, &file.ftLastWriteTime, sizeof file.ftLastWriteTime);
  sum = hash(sum, &file.nFileSizeLow, sizeof file.nFileSizeLow);
  return hash(sum, path, strlen(path));
}

/* The JVM makes its caches read-only, and Windows does not delete such a file. */
static void delete_file(const char *path) {
  SetFileAttributesA(path, FILE_ATTRIBUTE_NORMAL);
  DeleteFileA(path);
}

static void delete_older_caches(void) {
  WIN32_FIND_DATAA found;
  HANDLE search = FindFirstFileA(text("%s\\%s.*.jsa", cache.folder, cache.command), &found);
  if (search == INVALID_HANDLE_VALUE) return;
  do {
    delete_file(text("%s\\%s", cache.folder, found.cFileName));
  } while (FindNextFileA(search, &found));
  FindClose(search);
}

/* Has Windows end a child when this process ends, which closes the job's only handle. */
static void end_with_this_process(HANDLE child) {
  JOBOBJECT_EXTENDED_LIMIT_INFORMATION limits = {
      .BasicLimitInformation.LimitFlags = JOB_OBJECT_LIMIT_KILL_ON_JOB_CLOSE};
  HANDLE job = CreateJobObjectA(NULL, NULL);
  SetInformationJobObject(job, JobObjectExtendedLimitInformation, &limits, sizeof limits);
  AssignProcessToJobObject(job, child);
}

static DWORD WINAPI make_cache(void *unused) {
  (void)unused;
  Sleep(LISTING_MILLIS);
  const char *part = text("%s\\%s.part", cache.folder, cache.command);
  HANDLE maker = start(text("%s\\bin\\mendcast.exe", cache.home),
                       text(AS_JAVA " -Xshare:dump \"-XX:SharedClassListFile=%s\""
                                    " \"-XX:SharedArchiveFile=%s\" -cp \"%s\"",
                            cache.list, part, cache.jar),
                       IDLE_PRIORITY_CLASS);
  if (!maker) return 0;
  end_with_this_process(maker);
  DWORD code;
  WaitForSingleObject(maker, INFINITE);
  if (GetExitCodeProcess(maker, &code) && code == 0) {
    delete_older_caches();
    MoveFileExA(part, cache.file, MOVEFILE_WRITE_THROUGH);
  }
  delete_file(part);
  return 0;
}

/* Only one process at a time lists a command's classes. The lock goes when that process ends. */
static bool take_lock(void) {
  return CreateFileA(text("%s\\%s.lock", cache.folder, cache.command), GENERIC_WRITE, 0, NULL,
                     OPEN_ALWAYS, FILE_FLAG_DELETE_ON_CLOSE, NULL) != INVALID_HANDLE_VALUE;
}

/* Java 17 caches only its own classes if the jar's path needs escapes in a URL, as a space does. */
static bool jar_can_be_cached(void) {
  for (const unsigned char *c = (const unsigned char *)cache.jar; *c; c++) {
    if (*c <= ' ' || *c > '~') return false;
  }
  return true;
}

/* Other commands end soon, or like demo have no processor to spare for the second JVM. */
static bool gets_cache(const char *command) {
  static const char *const commands[] = {"watch", "share", "send", "receive", "proxy"};
  for (size_t i = 0; i < ARRAYSIZE(commands); i++) {
    if (strcmp(command, commands[i]) == 0) return true;
  }
  return false;
}

const char *class_cache_option(const char *home, const char *jar, const char *command) {
  static char parent[MAX_PATH_BYTES];
  if (!gets_cache(command)) return "";
  if (!GetEnvironmentVariableA("LOCALAPPDATA", parent, sizeof parent)) return "";
  /* The JVM reads a semicolon in a cache's path as a separator, and a percent sign as a pattern. */
  if (strpbrk(parent, ";%")) return "";
  cache.home = home;
  cache.jar = jar;
  cache.command = command;
  cache.folder = text("%s\\Mendcast\\cache", parent);
  cache.list = text("%s\\%s.list", cache.folder, command);
  uint32_t version = hash_file(hash_file(2166136261, jar), text("%s\\runtime\\lib\\modules", home));
  cache.file = text("%s\\%s.%08x.jsa", cache.folder, command, version);
  if (exists(cache.file)) {
    /* A power cut can leave holes in a cache. Unchecked, they crash every start. */
    return text("\"-XX:SharedArchiveFile=%s\" -XX:+VerifySharedSpaces -Dmendcast.cached=%s",
                cache.file, jar_can_be_cached() ? "true" : "false");
  }

  CreateDirectoryA(text("%s\\Mendcast", parent), NULL);
  CreateDirectoryA(cache.folder, NULL);
  if (!take_lock()) return "";
  CreateThread(NULL, 0, make_cache, NULL, 0, NULL);
  return text("\"-XX:DumpLoadedClassList=%s\"", cache.list);
}
