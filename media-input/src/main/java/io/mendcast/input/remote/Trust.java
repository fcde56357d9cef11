package io.mendcast.input.remote;

import io.mendcast.text.Failure;
import io.mendcast.text.FileNames;
import io.mendcast.text.Platform;
import java.io.IOException;
import java.io.InputStream;
import java.net.Socket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.security.KeyStore;
import java.security.cert.Certificate;
import java.security.cert.CertificateException;
import java.security.cert.CertificateFactory;
import java.security.cert.X509Certificate;
import java.util.List;
import java.util.Optional;
import javax.net.ssl.SSLContext;
import javax.net.ssl.SSLEngine;
import javax.net.ssl.SSLParameters;
import javax.net.ssl.SSLSession;
import javax.net.ssl.SSLSocket;
import javax.net.ssl.SSLSocketFactory;
import javax.net.ssl.TrustManager;
import javax.net.ssl.TrustManagerFactory;
import javax.net.ssl.X509ExtendedTrustManager;
import org.jspecify.annotations.Nullable;

/** Which servers a TLS connection accepts: those that some certificates vouch for, or all. */
final class Trust {
  /** Where OpenSSL is told to look, and where Debian, Fedora, SUSE and macOS keep them. */
  private static final List<String> AUTHORITIES =
      List.of(
          System.getenv().getOrDefault("SSL_CERT_FILE", "/etc/ssl/certs/ca-certificates.crt"),
          "/etc/pki/tls/certs/ca-bundle.crt",
          "/etc/ssl/ca-bundle.pem",
          "/etc/ssl/cert.pem");

  static {
    OldTls.allow();
  }

  /** Null if any server will do. */
  private final @Nullable X509ExtendedTrustManager authorities;

  private @Nullable SSLSocketFactory sockets;

  private Trust(@Nullable X509ExtendedTrustManager authorities) {
    this.authorities = authorities;
  }

  /** Takes what {@link RemoteSettings#verify} holds. */
  static Trust of(@Nullable Path verify) {
    if (verify == null) {
      return new Trust(null);
    }
    try {
      TrustManagerFactory factory = TrustManagerFactory.getInstance("PKIX");
      factory.init(verify.equals(RemoteSettings.SYSTEM) ? authorities() : read(verify));
      return new Trust((X509ExtendedTrustManager) factory.getTrustManagers()[0]);
    } catch (GeneralSecurityException | IOException e) {
      throw Failure.usage(
          "--input-verify %s: no certificate can be read (%s); give system, or a file in PEM or DER"
              .formatted(FileNames.shown(verify), e.getMessage()));
    }
  }

  boolean verifies() {
    return authorities != null;
  }

  /** TLS is set up at its first use, since that takes time and most sources have none. */
  synchronized SSLSocketFactory sockets() throws IOException {
    if (sockets == null) {
      try {
        SSLContext context = SSLContext.getInstance("TLS");
        context.init(null, new TrustManager[] {new ServerCheck()}, null);
        sockets = context.getSocketFactory();
      } catch (GeneralSecurityException e) {
        throw new IOException("this Java has no TLS: " + e.getMessage(), e);
      }
    }
    return sockets;
  }

  /** Fails if a redirect or a playlist leads away from TLS while servers are to be verified. */
  void admit(SourceUrl url) throws IOException {
    if (verifies() && !url.hasTls()) {
      throw new IOException("it leads to " + url + ", which --input-verify cannot verify");
    }
  }

  /** Returns a connection with TLS over a plain one. The certificate must be for the host. */
  Socket secure(Socket plain, String host) throws IOException {
    SSLSocket socket = (SSLSocket) sockets().createSocket(plain, host, plain.getPort(), true);
    SSLParameters parameters = socket.getSSLParameters();
    parameters.setEndpointIdentificationAlgorithm("HTTPS");
    socket.setSSLParameters(parameters);
    socket.startHandshake();
    return socket;
  }

  /** Returns the system's authorities, or null for those that came with Java. */
  private static @Nullable KeyStore authorities() throws GeneralSecurityException, IOException {
    if (Platform.current().family() == Platform.Family.WINDOWS) {
      KeyStore store = KeyStore.getInstance("Windows-ROOT");
      store.load(null, null);
      return store;
    }
    Optional<Path> file = AUTHORITIES.stream().map(Path::of).filter(Files::exists).findFirst();
    return file.isPresent() ? read(file.get()) : null;
  }

  private static KeyStore read(Path file) throws GeneralSecurityException, IOException {
    Failure.requireReadable(file);
    KeyStore store = KeyStore.getInstance("PKCS12");
    store.load(null, null);
    try (InputStream in = Files.newInputStream(file)) {
      for (Certificate each : CertificateFactory.getInstance("X.509").generateCertificates(in)) {
        store.setCertificateEntry(String.valueOf(store.size()), each);
      }
    }
    if (store.size() == 0) {
      throw new CertificateException("the file has none");
    }
    return store;
  }

  /**
   * Without authorities it checks nothing, as cameras with a certificate of their own making need.
   * Only the first method is ever called, since all connections are a client's sockets.
   */
  private final class ServerCheck extends X509ExtendedTrustManager {
    @Override
    public void checkServerTrusted(X509Certificate[] chain, String type, Socket socket)
        throws CertificateException {
      if (authorities != null) {
        SSLSession session = ((SSLSocket) socket).getHandshakeSession();
        OldTls.refuse(session.getProtocol(), session.getCipherSuite());
        authorities.checkServerTrusted(chain, type, socket);
      }
    }

    @Override
    public void checkServerTrusted(X509Certificate[] chain, String type, SSLEngine engine) {
      throw new UnsupportedOperationException();
    }

    @Override
    public void checkServerTrusted(X509Certificate[] chain, String type) {
      throw new UnsupportedOperationException();
    }

    @Override
    public void checkClientTrusted(X509Certificate[] chain, String type, Socket socket) {
      throw new UnsupportedOperationException();
    }

    @Override
    public void checkClientTrusted(X509Certificate[] chain, String type, SSLEngine engine) {
      throw new UnsupportedOperationException();
    }

    @Override
    public void checkClientTrusted(X509Certificate[] chain, String type) {
      throw new UnsupportedOperationException();
    }

    @Override
    public X509Certificate[] getAcceptedIssuers() {
      return new X509Certificate[0];
    }
  }
}
