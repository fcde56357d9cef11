package io.mendcast.transport.socket;

import io.mendcast.text.Platform;
import java.net.InetAddress;
import java.net.NetworkInterface;
import java.net.SocketException;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * A network interface as its user knows it. On Linux and macOS its three names are the same.
 *
 * @param systemName Java's name, which on Windows is wlan0 up to Java 20, and wireless_32768 since
 * @param name the one in the system's settings, such as Wi-Fi
 * @param description the driver's, such as Intel(R) Wireless-AC 9560
 */
public record Adapter(
    String systemName,
    String name,
    String description,
    boolean isPointToPoint,
    List<InetAddress> addresses) {
  /** The loopback interface answers to this on every system. */
  private static final String LOOPBACK = "lo";

  public static Adapter of(NetworkInterface nic) {
    return new Adapter(
        nic.getName(),
        nameOf(nic),
        Objects.requireNonNullElse(nic.getDisplayName(), nic.getName()),
        isPointToPoint(nic),
        nic.inetAddresses().toList());
  }

  /** Returns the name for a message, which {@code --interface} also takes. */
  public static String nameOf(NetworkInterface nic) {
    return Platform.current()
        .interfaceAlias(nic.getIndex())
        .filter(alias -> !alias.isBlank())
        .map(
            alias ->
                nic.inetAddresses().anyMatch(InetAddress::isLoopbackAddress) ? LOOPBACK : alias)
        .orElse(nic.getName());
  }

  /**
   * Looks an interface up again by both its names, and returns null if it is gone. On Windows, Java
   * up to 20 numbers its names anew whenever an adapter is added, so its own may be another's now.
   */
  public static @Nullable NetworkInterface find(String systemName, String name)
      throws SocketException {
    try {
      NetworkInterface nic = NetworkInterface.getByName(systemName);
      if (name.equals(systemName) || (nic != null && nameOf(nic).equals(name))) {
        return nic;
      }
      return NetworkInterface.networkInterfaces()
          .filter(each -> nameOf(each).equals(name))
          .findFirst()
          .orElse(null);
    } catch (Error e) {
      // The same Javas throw a plain Error when Windows fails to list the adapters.
      if (e.getClass() != Error.class) {
        throw e;
      }
      throw new SocketException(e.getMessage());
    }
  }

  public boolean isLoopback() {
    return addresses.contains(Addresses.LOOPBACK);
  }

  /** Tells whether a user may mean it by a name. Windows' own names are taken in any case. */
  public boolean answersTo(String wanted) {
    return wanted.equals(systemName)
        || (wanted.equals(LOOPBACK) && isLoopback())
        || (!name.equals(systemName) && wanted.equalsIgnoreCase(name))
        || (!description.equals(systemName) && wanted.equalsIgnoreCase(description));
  }

  private static boolean isPointToPoint(NetworkInterface nic) {
    try {
      return nic.isPointToPoint();
    } catch (SocketException removedMeanwhile) {
      return false;
    }
  }
}
