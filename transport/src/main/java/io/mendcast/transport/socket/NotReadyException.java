package io.mendcast.transport.socket;

import java.io.IOException;

/**
 * The network lacks something that may yet come: a link, an address or a name. The message says
 * what, and a later try may succeed with the same settings.
 */
public final class NotReadyException extends IOException {
  private static final long serialVersionUID = 1;

  public NotReadyException(String message) {
    super(message);
  }
}
