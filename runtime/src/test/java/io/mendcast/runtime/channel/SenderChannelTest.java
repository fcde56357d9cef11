package io.mendcast.runtime.channel;

import static org.assertj.core.api.Assertions.assertThat;

import io.mendcast.input.Input;
import io.mendcast.runtime.keys.WireFactory;
import io.mendcast.sender.settings.SenderSettings;
import io.mendcast.transport.driver.Inlet;
import io.mendcast.transport.endpoint.GroupSettings;
import io.mendcast.transport.endpoint.Interfaces;
import java.net.InetSocketAddress;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

@Timeout(value = 60, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
class SenderChannelTest {
  private static final InetSocketAddress GROUP = new InetSocketAddress("239.255.77.12", 5000);

  @Test
  void newSettingsStayFittedToTheInterfacesMtu() throws Exception {
    int tooLong = Interfaces.loopback().getMTU();
    SenderSettings.Builder engine = SenderSettings.builder(GROUP).maxDatagramBytes(tooLong);
    SenderChannel.Setup setup =
        new SenderChannel.Setup(
            new GroupSettings(GROUP, Interfaces.fixed(Interfaces.loopback()), null, 1, 0),
            null,
            engine.build(),
            sockets -> new SilentInput(),
            WireFactory.PLAIN,
            () -> {});
    try (SenderChannel channel = new SenderChannel(setup)) {
      channel.open();

      channel.reconfigure(engine.repairBudget(0.1).build());

      SenderSettings inUse = channel.view().orElseThrow().settings();
      assertThat(inUse.repairBudget()).isEqualTo(0.1);
      assertThat(inUse.maxDatagramBytes()).isLessThan(tooLong);
    }
  }

  private static final class SilentInput implements Input {
    @Override
    public String name() {
      return "nothing";
    }

    @Override
    public void feed(Inlet inlet) {}

    @Override
    public long progress() {
      return 0;
    }
  }
}
