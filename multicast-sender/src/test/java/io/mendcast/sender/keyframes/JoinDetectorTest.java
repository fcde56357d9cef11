package io.mendcast.sender.keyframes;

import static org.assertj.core.api.Assertions.assertThat;

import io.mendcast.codec.ts.Content;
import io.mendcast.fec.Symbol;
import io.mendcast.protocol.engine.Datagram;
import io.mendcast.protocol.message.Lack;
import io.mendcast.protocol.message.Reception;
import io.mendcast.protocol.message.Report;
import io.mendcast.protocol.peers.Roster;
import io.mendcast.sender.stream.PacketLog;
import io.mendcast.sender.stream.TsRange;
import java.util.BitSet;
import java.util.List;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class JoinDetectorTest {
  private static final long TENTH_NANOS = 100_000_000;

  @ParameterizedTest
  @CsvSource({"5,0", "30,1"})
  void aNewcomerToASlowStreamNeedsAKeyFrameUnlessItCanHaveHeardTheLast(int packets, int needs) {
    PacketLog log = new PacketLog();
    for (int i = 0; i < packets; i++) {
      TsRange carried = new TsRange(i, new Content[1], new short[1], Datagram.NO_LANE);
      log.add(new Symbol(0, new byte[188]), carried, i * TENTH_NANOS);
    }
    KeyFrameDemand demand = new KeyFrameDemand();
    Lack nothing = new Lack(false, PacketLog.sequence(packets), new BitSet(), List.of());

    new JoinDetector(log, new Roster(), demand, 2 * TENTH_NANOS)
        .handleAnswer(
            new Report(0, 7, 0, 0, 0, 1, Reception.UNMEASURED, nothing),
            null,
            packets * TENTH_NANOS);

    assertThat(demand.count()).isEqualTo(needs);
  }
}
