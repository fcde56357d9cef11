/* What the Windows programs share. Their manifest makes UTF-8 the code page of every "A" function. */
#ifndef MENDCAST_SUPPORT_H
#define MENDCAST_SUPPORT_H

#include <stdbool.h>
#include <windows.h>

/* Windows allows a path 32,767 characters, and UTF-8 takes up to three bytes for each. */
enum { MAX_PATH_BYTES = 3 * 32768 };

/* Like sprintf. The text is never freed, since a launcher makes only a few. */
char *text(const char *format, ...) __attribute__((format(printf, 1, 2)));

/* Returns the folder so many levels above this program's file; 1 is the folder that holds it. */
char *folder_above_program(int levels);

/* Returns this program's command line, without its own name. */
const char *arguments(void);

bool exists(const char *path);

/* Starts a program with no console and no standard streams, and returns its process, or NULL. */
HANDLE start(const char *program, const char *arguments, DWORD priority);

#endif
