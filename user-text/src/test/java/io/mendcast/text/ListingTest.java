package io.mendcast.text;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class ListingTest {
  @Test
  void aUrlIsSpelledSoThatAPlaylistCanHoldIt() {
    assertThat(Listing.webAddress(" HTTPS://tv_box/Télé 1,2.png?a=%20 "))
        .contains("HTTPS://tv_box/T%C3%A9l%C3%A9%201%2C2.png?a=%20");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {"", "a.png", "file:///a", "smb://h/a", "http:a", "http://h/\"", "http://h/\nx"})
  void anythingButAUrlOfHttpIsRefused(String text) {
    assertThat(Listing.webAddress(text)).isEmpty();
  }

  @Test
  void whatIsGivenBeatsTheOther() {
    assertThat(new Listing(3, "", "Own", "", "").orElse(new Listing(7, "l", "g", "i", "u")))
        .isEqualTo(new Listing(3, "l", "Own", "i", "u"));
  }
}
