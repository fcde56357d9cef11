import java.lang.classfile.ClassFile;
import java.lang.classfile.ClassFileVersion;
import java.lang.classfile.ClassTransform;
import java.lang.classfile.CodeTransform;
import java.nio.file.DirectoryStream;
import java.nio.file.Files;
import java.nio.file.Path;

/**
 * {@code java -cp ROOT NewerClassFormat.java FOLDER} writes a folder's classes in the format of
 * Java 8, with the same code. The start-up cache leaves out those of Java 5, such as picocli's, and
 * every class that extends one. It needs Java 24.
 */
final class NewerClassFormat {
  public static void main(String[] arguments) throws Exception {
    ClassFile format = ClassFile.of(ClassFile.StackMapsOption.GENERATE_STACK_MAPS);
    ClassFileVersion version = ClassFileVersion.of(ClassFile.JAVA_8_VERSION, 0);
    ClassTransform newer =
        (builder, part) -> builder.with(part instanceof ClassFileVersion ? version : part);
    // Passing the code through gives it the stack maps that the newer format demands.
    ClassTransform both =
        newer.andThen(ClassTransform.transformingMethodBodies(CodeTransform.ACCEPT_ALL));
    try (DirectoryStream<Path> files = Files.newDirectoryStream(Path.of(arguments[0]), "*.class")) {
      for (Path file : files) {
        Files.write(file, format.transformClass(format.parse(file), both));
      }
    }
  }
}
