package io.mendcast.dist.compatibility;

import java.lang.reflect.Executable;
import java.lang.reflect.Field;
import java.lang.reflect.Modifier;
import java.net.URL;
import java.net.URLClassLoader;
import java.util.stream.Stream;
import java.util.zip.ZipEntry;
import java.util.zip.ZipFile;

/** The public signatures of {@code io.mendcast.api}. */
final class ApiFacts {
  private static final String PUBLIC = "public";

  /** The modifiers that a caller can tell apart. */
  private static final int VISIBLE = Modifier.PUBLIC | Modifier.STATIC | Modifier.ABSTRACT;

  private ApiFacts() {}

  static void observe(Program program, Facts facts) throws Exception {
    URL[] path = {program.jar.toUri().toURL()};
    try (ZipFile jar = new ZipFile(program.jar.toFile());
        URLClassLoader loader = new URLClassLoader(path, ClassLoader.getPlatformClassLoader())) {
      for (String entry : jar.stream().map(ZipEntry::getName).toList()) {
        if (entry.matches("io/mendcast/api/[\\w$]+\\.class")) {
          Class<?> type = loader.loadClass(entry.replace(".class", "").replace('/', '.'));
          if (Modifier.isPublic(type.getModifiers())) {
            describe(type, facts);
          }
        }
      }
    }
  }

  private static void describe(Class<?> type, Facts facts) {
    facts.put(type.getName(), Modifier.toString(type.getModifiers() & VISIBLE));
    for (Class<?> parent : type.getInterfaces()) {
      facts.put(type.getName() + " implements " + parent.getName(), PUBLIC);
    }
    Stream.of(
            Stream.of(type.getConstructors()).map(Executable::toGenericString),
            Stream.of(type.getFields()).map(Field::toGenericString),
            Stream.of(type.getMethods())
                .filter(method -> method.getDeclaringClass() != Object.class)
                .map(Executable::toGenericString))
        .flatMap(signatures -> signatures)
        .forEach(each -> facts.put(each.replaceAll("\\b(public|final|synchronized) ", ""), PUBLIC));
  }
}
