package io.mendcast.sender.unicast;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;

/**
 * A token bucket that is shared max-min fairly. Income goes in equal parts to the accounts that
 * hold less than they need. What none of them needs is kept in common, for whoever asks first.
 */
final class SharedBudget {

  /** One receiver's tokens. */
  final class Account {
    private double heldBytes;
    private double neededBytes;

    /** Says how much to save up for it. What it holds beyond that goes to the others. */
    void need(double bytes) {
      neededBytes = bytes;
      double surplus = Math.max(0, heldBytes - bytes);
      heldBytes -= surplus;
      share(surplus);
    }

    /** Returns how much it may spend now. */
    double bytes() {
      return heldBytes + commonBytes;
    }

    /** Spends at most {@link #bytes}. */
    void spend(int bytes) {
      double own = Math.min(heldBytes, bytes);
      heldBytes -= own;
      commonBytes -= bytes - own;
    }

    void close() {
      accounts.remove(this);
      share(heldBytes);
    }

    private double lackingBytes() {
      return neededBytes - heldBytes;
    }
  }

  private final List<Account> accounts = new ArrayList<>();
  private double commonBytes;

  Account open() {
    Account account = new Account();
    accounts.add(account);
    return account;
  }

  /** Takes income. No account, nor the common part, keeps more than {@code maxSavedBytes}. */
  void earn(double bytes, double maxSavedBytes) {
    for (Account account : accounts) {
      account.neededBytes = Math.min(account.neededBytes, maxSavedBytes);
      account.heldBytes = Math.min(account.heldBytes, maxSavedBytes);
    }
    share(bytes);
    commonBytes = Math.min(commonBytes, maxSavedBytes);
  }

  private void share(double bytes) {
    accounts.sort(Comparator.comparingDouble(Account::lackingBytes));
    double left = bytes;
    for (int i = 0; i < accounts.size(); i++) {
      Account account = accounts.get(i);
      double part = Math.min(account.lackingBytes(), left / (accounts.size() - i));
      account.heldBytes += part;
      left -= part;
    }
    commonBytes += left;
  }
}
