#ifndef MENDCAST_CLASS_CACHE_H
#define MENDCAST_CLASS_CACHE_H

/* As its first argument, this makes mendcast.exe hand the others to Java. */
#define AS_JAVA "--as-java"

/* Returns the JVM's option that uses a command's cache, or that prepares one, or else "". */
const char *class_cache_option(const char *home, const char *jar, const char *command);

#endif
