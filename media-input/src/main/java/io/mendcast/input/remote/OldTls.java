package io.mendcast.input.remote;

import com.google.common.base.Splitter;
import java.security.Security;
import java.security.cert.CertificateException;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Collectors;

/**
 * TLS 1.0 and 1.1, and RSA key exchange, which Java forbids but old cameras have nothing beside. A
 * connection that accepts any server loses nothing by them. Java's rule is for the whole process,
 * so it is lifted there, and a verified connection applies it again.
 */
final class OldTls {
  private static final String FORBIDDEN = "jdk.tls.disabledAlgorithms";
  private static final Set<String> VERSIONS = Set.of("TLSv1", "TLSv1.1");
  private static final String RSA_EXCHANGE = "TLS_RSA_";

  private OldTls() {}

  /** Java reads its rule once, so this must come before the process's first use of TLS. */
  static void allow() {
    Security.setProperty(FORBIDDEN, without(Objects.toString(Security.getProperty(FORBIDDEN), "")));
  }

  /** Returns a list of forbidden algorithms without the old ones. */
  static String without(String forbidden) {
    return Splitter.on(',')
        .trimResults()
        .splitToStream(forbidden)
        .filter(each -> !VERSIONS.contains(each) && !each.startsWith(RSA_EXCHANGE))
        .collect(Collectors.joining(", "));
  }

  static void refuse(String version, String cipherSuite) throws CertificateException {
    if (VERSIONS.contains(version) || cipherSuite.startsWith(RSA_EXCHANGE)) {
      throw new CertificateException(
          "the server offers only %s with %s, which is too old to be verified"
              .formatted(version, cipherSuite));
    }
  }
}
