package io.mendcast.input.capture;

import java.nio.ByteBuffer;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.Queue;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/** The bounded queue between capture and encoding, and the memory of the pictures in it. */
final class MomentQueue {
  private final int capacity;
  private final int pictureBytes;
  private final Queue<Moment> moments = new ArrayDeque<>();
  private final Deque<ByteBuffer> spares = new ArrayDeque<>();
  private boolean ended;

  MomentQueue(int capacity, int pictureBytes) {
    this.capacity = capacity;
    this.pictureBytes = pictureBytes;
  }

  /** Returns room for a picture, outside the heap so that the encoder can read it in place. */
  synchronized ByteBuffer emptyPicture() {
    ByteBuffer spare = spares.poll();
    return spare != null ? spare.clear() : ByteBuffer.allocateDirect(pictureBytes);
  }

  /** Takes back a picture that is no longer needed. */
  synchronized void recycle(ByteBuffer picture) {
    spares.push(picture);
  }

  /** Blocks while the queue is full. */
  synchronized void add(Moment moment) throws InterruptedException {
    while (moments.size() >= capacity) {
      wait();
    }
    moments.add(moment);
    notifyAll();
  }

  synchronized void end() {
    ended = true;
    notifyAll();
  }

  /** Returns the next moment, or null if none has come after a wait of about so long. */
  synchronized @Nullable Moment poll(long waitNanos) throws InterruptedException {
    if (moments.isEmpty() && !ended) {
      TimeUnit.NANOSECONDS.timedWait(this, waitNanos);
    }
    notifyAll();
    return moments.poll();
  }

  synchronized boolean isOver() {
    return ended && moments.isEmpty();
  }
}
