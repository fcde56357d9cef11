import java.io.InputStream;
import java.io.OutputStream;
import java.nio.file.DirectoryStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.KeyStore;
import java.security.cert.CertificateFactory;

/** {@code java PublicAuthorities.java FOLDER STORE} makes a trust store of a folder's *.crt. */
final class PublicAuthorities {
  public static void main(String[] arguments) throws Exception {
    KeyStore store = KeyStore.getInstance("JKS");
    store.load(null, null);
    CertificateFactory reader = CertificateFactory.getInstance("X.509");
    try (DirectoryStream<Path> files = Files.newDirectoryStream(Path.of(arguments[0]), "*.crt")) {
      for (Path file : files) {
        try (InputStream in = Files.newInputStream(file)) {
          store.setCertificateEntry(file.getFileName().toString(), reader.generateCertificate(in));
        }
      }
    }
    try (OutputStream out = Files.newOutputStream(Path.of(arguments[1]))) {
      // Every JDK's trust store has this password, which protects nothing.
      store.store(out, "changeit".toCharArray());
    }
  }
}
