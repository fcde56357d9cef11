package io.mendcast.codec;

import static io.mendcast.codec.Samples.weights;
import static io.mendcast.codec.TsWriter.VIDEO_PID;
import static io.mendcast.codec.ts.TsFramer.PACKET_BYTES;
import static org.assertj.core.api.Assertions.assertThat;

import io.mendcast.codec.frames.Frame;
import io.mendcast.codec.ts.TsPacket;
import io.mendcast.testkit.Slow;
import java.util.BitSet;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class StreamIndexTest {
  @ParameterizedTest
  @CsvSource({"h264.ts, 0x1B", "hevc.ts, 0x24", "mpeg2.ts, 0x02"})
  void weightsAndRangesHoldWhereverPacketsCutTheStream(String name, int streamType) {
    String expected = weights(StreamIndex.of(Samples.synthetic(name)));
    byte[] video = Samples.elementary(name);
    byte[] apart = Samples.wrapUnits(streamType, Samples.units(video));
    for (int payloadBytes : new int[] {1, 2, 3, 5, 17, 183, 184}) {
      byte[] ts =
          TsWriter.video(streamType).payloadBytes(payloadBytes).pes(VIDEO_PID, 0, video).bytes();
      StreamIndex index = StreamIndex.of(ts);
      assertThat(weights(index)).isEqualTo(expected);
      long offset = 19; // of the PES header
      for (Frame alone : StreamIndex.of(apart).frames()) {
        Frame frame = index.frames().get((int) alone.id());
        // The zeros of a start code may count for both frames.
        assertThat(frame.firstPacket() - 2)
            .isBetween(alone.id() == 0 ? 0 : offset / payloadBytes, (offset + 1) / payloadBytes);
        offset +=
            Samples.elementary(apart, VIDEO_PID, alone.firstPacket(), alone.lastPacket()).length;
        assertThat(frame.lastPacket() - 2)
            .isBetween((offset - 2) / payloadBytes, (offset + 2) / payloadBytes);
      }
    }
  }

  @Test
  void severalLossesDamageTheUnionAndAudioDamagesNoFrame() {
    byte[] ts = Samples.synthetic("h264.ts");
    StreamIndex index = StreamIndex.of(ts);
    BitSet lost = new BitSet();
    for (int packet = 0; packet < index.packetCount(); packet++) {
      lost.set(packet, TsPacket.pid(ts, packet * PACKET_BYTES) != VIDEO_PID);
    }
    assertThat(index.damagedFrames(lost).isEmpty()).isTrue();
    List.of(3, 5, 6).forEach(id -> lost.set((int) index.frames().get(id).lastPacket()));
    assertThat(index.damagedFrames(lost).stream()).containsExactly(3, 5, 6, 7, 8, 10, 11, 12);
  }

  @Test
  void anyCopyOfAParameterSetWillDo() {
    StreamIndex index = new H264Writer().idr().bareIdr().idr().bareIdr().index();
    BitSet lost = new BitSet();
    lost.set((int) index.frames().get(2).firstPacket());
    assertThat(index.damagedFrames(lost).stream()).containsExactly(2);
    lost.set((int) index.frames().get(0).firstPacket());
    assertThat(index.damagedFrames(lost).stream()).containsExactly(0, 1, 2, 3);
  }

  @Test
  void weighsAGopOfAnyLength() {
    H264Writer video = new H264Writer().idr();
    for (int i = 1; i < 1000; i++) {
      video.p(1);
    }
    StreamIndex index = video.index();
    assertThat(index.frames()).hasSize(1000).allMatch(f -> index.weight(f) == 1000 - f.id());
  }

  @Test
  void findsFramesThatComeBeforeTheirTables() {
    TsWriter late = new TsWriter().pes(VIDEO_PID, 0, Samples.elementary("h264.ts"));
    assertThat(late.pat(1).pmt(1, TsWriter.H264, VIDEO_PID).index().frames()).hasSize(30);
  }

  @ParameterizedTest
  @CsvSource({"h264.ts", "hevc.ts", "mpeg2.ts"})
  void aStartInMidGopOrARestartGivesTheCleanWeightsFromTheNextKeyFrame(String name) {
    byte[] ts = Samples.synthetic(name);
    String clean = weights(StreamIndex.of(ts));
    assertThat(weights(StreamIndex.of(Samples.join(Samples.packets(ts, 40, 50), ts, ts))))
        .endsWith(clean + " " + clean);
  }

  @ParameterizedTest
  @CsvSource({
    "annexb/h264_jcodec_fmo_dispersed.264, 2",
    "annexb/h264_MVCDS-4.264, 9",
    "annexb/hevc_heif_B021.265, 4"
  })
  @Slow
  void countsFramesInStreamsThatFfmpegCannotJudge(String name, int frames) {
    int type = name.endsWith(".264") ? TsWriter.H264 : TsWriter.HEVC;
    assertThat(StreamIndex.of(Samples.wrapUnits(type, Samples.units(Samples.media(name)))).frames())
        .hasSize(frames);
  }

  @Test
  @Slow
  void delimitersMakeNoDifference() {
    assertThat(StreamIndex.of(Samples.media("ts/made_h264_no_aud.ts")).frames().toString())
        .isEqualTo(StreamIndex.of(Samples.media("ts/h264_aac_576p.ts")).frames().toString());
  }
}
