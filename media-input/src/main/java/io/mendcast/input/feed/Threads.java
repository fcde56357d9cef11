package io.mendcast.input.feed;

/** Starts the threads of feeds. */
final class Threads {
  private Threads() {}

  static Thread start(String name, Runnable job) {
    Thread thread = new Thread(job, name);
    thread.setDaemon(true);
    thread.start();
    return thread;
  }
}
