package io.mendcast.input.remote;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatCode;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.security.Security;
import org.junit.jupiter.api.Test;

class OldTlsTest {
  @Test
  void anOldCameraMayConnectButWhatIsBrokenStaysForbidden() {
    Trust.of(null);
    assertThat(Security.getProperty("jdk.tls.disabledAlgorithms"))
        .doesNotContain(" TLSv1")
        .contains("SSLv3", "RC4");
    assertThat(OldTls.without("SSLv3, TLSv1,TLSv1.1, DTLSv1.0, TLS_RSA_*, EC keySize < 224"))
        .isEqualTo("SSLv3, DTLSv1.0, EC keySize < 224");
  }

  @Test
  void aVerifiedConnectionRefusesIt() {
    String modern = "TLS_ECDHE_RSA_WITH_AES_128_CBC_SHA";
    assertThatCode(() -> OldTls.refuse("TLSv1.2", modern)).doesNotThrowAnyException();
    assertThatThrownBy(() -> OldTls.refuse("TLSv1", modern)).hasMessageContaining("too old");
    assertThatThrownBy(() -> OldTls.refuse("TLSv1.2", "TLS_RSA_WITH_AES_128_CBC_SHA"))
        .hasMessageContaining("too old");
  }
}
