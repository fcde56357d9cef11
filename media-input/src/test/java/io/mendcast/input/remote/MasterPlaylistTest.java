package io.mendcast.input.remote;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import org.junit.jupiter.api.Test;

class MasterPlaylistTest {
  @Test
  void theDefaultSoundComesFirstAndADescriptionLast() throws IOException {
    String text =
        """
        #EXTM3U
        #EXT-X-MEDIA:TYPE=AUDIO,GROUP-ID="a",CHARACTERISTICS="public.accessibility.describes-video",URI="described"
        #EXT-X-MEDIA:TYPE=AUDIO,GROUP-ID="a",DEFAULT=NO,URI="dubbed"
        #EXT-X-MEDIA:TYPE=AUDIO,GROUP-ID="a",DEFAULT=YES,URI="main"
        #EXT-X-STREAM-INF:BANDWIDTH=1,AUDIO="a"
        picture
        """;
    SourceUrl url = SourceUrl.readings("http://127.0.0.1/all").get(0);

    assertThat(MasterPlaylist.bestOf(url, text).orElseThrow().sounds())
        .map(String::valueOf)
        .map(sound -> sound.substring(sound.lastIndexOf('/') + 1))
        .containsExactly("main", "dubbed", "described");
  }
}
