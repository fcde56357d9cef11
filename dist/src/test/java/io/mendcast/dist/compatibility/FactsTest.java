package io.mendcast.dist.compatibility;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.IOException;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Test;

class FactsTest {
  @Test
  void anAdditionBreaksNothing() throws IOException {
    assertThat(json("{'a': 1}").brokenBy(json("{'a': 2, 'b': 'new'}"))).isEmpty();
  }

  @Test
  void aRemovalAndAChangeOfTypeAreNamed() throws IOException {
    assertThat(json("{'a': 1, 'b': [{'c': true}]}").brokenBy(json("{'a': 1.5, 'b': [{}]}")))
        .containsExactly(
            "stats .a: was integer, and is now number", "stats .b[].c: is gone (was: boolean)");
  }

  @Test
  void aFieldThatWasNullMayGetAValueButMayNotGo() throws IOException {
    assertThat(json("{'a': null}").brokenBy(json("{'a': 1}"))).isEmpty();
    assertThat(json("{'a': null}").brokenBy(json("{}"))).hasSize(1);
    assertThat(json("{'a': 1}").brokenBy(json("{'a': null}"))).hasSize(1);
  }

  @Test
  void anAmendedFactIsHeldToItsNewValueAndNoOtherChanges() throws IOException {
    Facts promised = json("{'a': 1, 'b': true, 'c': 1}");
    promised.amend(Pattern.compile("stats .[ab]"), "integer", "string");

    assertThat(promised.brokenBy(json("{'a': 'auto', 'b': true, 'c': 1}"))).isEmpty();
    assertThat(promised.brokenBy(json("{'a': 1.5, 'b': 'auto', 'c': 'auto'}"))).hasSize(3);
  }

  private static Facts json(String text) throws IOException {
    Facts facts = new Facts();
    facts.putJsonTypes("stats", new ObjectMapper().readTree(text.replace('\'', '"')));
    return facts;
  }
}
