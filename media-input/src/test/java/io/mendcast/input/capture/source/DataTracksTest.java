package io.mendcast.input.capture.source;

import static org.assertj.core.api.Assertions.assertThat;

import io.mendcast.codec.ts.TrackEntry;
import io.mendcast.codec.ts.TsMuxer;
import io.mendcast.codec.ts.TsPacket;
import io.mendcast.input.capture.source.DataTracks.Unit;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import org.junit.jupiter.api.Test;

class DataTracksTest {
  private static final TrackEntry KLV = new TrackEntry(6, "05044b4c5641");
  private static final int PID = 0x102;
  private static final long ADDED = DataTracks.ADDED_TICKS;
  private static final long WRAP = 1L << 33;

  private final List<String> losses = new ArrayList<>();
  private final DataTracks data = new DataTracks(losses::add);

  @Test
  void dataWaitsForThePictureOfItsTimeAlsoWhereTheClockWraps() {
    data.handlePicture(0, WRAP - 3600);
    add(true, 0, 1000);

    assertThat(take(0, -3600)).isEmpty();
    assertThat(take(0, 0))
        .singleElement()
        .matches(at -> at.pts() == ADDED && at.pes().length == 1014);
  }

  @Test
  void dataWithoutATimeOrWithAnotherClockGoesWithTheNextPicture() {
    data.handlePicture(0, 0);
    add(false, 0, 10);
    add(true, 50_000_000, 10);
    data.handlePicture(0, 3600);

    assertThat(take(0, 0)).isEmpty();
    assertThat(take(0, 3600)).map(Unit::pts).containsExactly(ADDED + 3600, ADDED + 3600);
  }

  @Test
  void dataAfterANewStartWaitsForItsOwnRun() {
    data.handlePicture(1, 0);
    add(true, 0, 10);

    assertThat(take(0, 90_000)).isEmpty();
    assertThat(take(1, 0)).hasSize(1);
  }

  @Test
  void dataBeyondItsShareOfTheRateOrOfMemoryIsLeftOutAloud() {
    data.handlePicture(0, 0);
    for (int i = 0; i < 100; i++) {
      add(true, 0, 60_000);
    }

    assertThat(take(0, 0)).hasSize(2);
    assertThat(losses).anyMatch(at -> at.contains("4 MB")).anyMatch(at -> at.contains("--bitrate"));
  }

  private List<Unit> take(int clock, long pts) {
    return data.take(List.of(new DataTracks.Track(PID, KLV)), clock, pts + ADDED, 100_000).units();
  }

  private void add(boolean timed, long pts, int bytes) {
    byte[] header = HexFormat.of().parseHex(timed ? "8480052100010001" : "840000");
    ByteBuffer pes = ByteBuffer.allocate(6 + header.length + bytes);
    pes.putInt(0x1BD).putShort((short) (header.length + bytes)).put(header);
    TsMuxer muxer = new TsMuxer(0x1B, null);
    muxer.listTracks(null, List.of(KLV));
    muxer.writeData(0, pes.array(), pts - TsMuxer.DELAY_TICKS);
    byte[] ts = muxer.take();
    for (int at = 0; at < ts.length; at += 188) {
      if (TsPacket.pid(ts, at) == PID) {
        data.accept(ts, at);
      }
    }
  }
}
