package io.mendcast.sender;

import io.mendcast.protocol.message.Fallback;
import io.mendcast.protocol.message.Feedback;
import io.mendcast.protocol.message.Hello;
import io.mendcast.protocol.message.KeyFrameRequest;
import io.mendcast.protocol.message.LinkReport;
import io.mendcast.protocol.message.Message;
import io.mendcast.protocol.message.Presence;
import io.mendcast.protocol.message.TopUp;
import io.mendcast.sender.egress.Transmitter;
import io.mendcast.sender.feedback.OldReceivers;
import io.mendcast.sender.feedback.Poller;
import io.mendcast.sender.feedback.ReportFlags;
import io.mendcast.sender.keyframes.JoinDetector;
import io.mendcast.sender.path.PathControl;
import io.mendcast.sender.start.QuickStarts;
import io.mendcast.sender.unicast.TopUps;
import io.mendcast.sender.view.ViewBuilder;
import java.net.InetSocketAddress;

/** Hands each message that comes back from receivers and proxies to the part that it is for. */
record Inbox(
    Transmitter transmitter,
    Poller poller,
    OldReceivers oldReceivers,
    TopUps topUps,
    QuickStarts starts,
    PathControl path,
    JoinDetector joins,
    ReportFlags flags,
    ViewBuilder views) {
  /** Returns false if the message is for no part of this session. */
  boolean handle(Message message, int bytes, InetSocketAddress from, long nowNanos) {
    boolean ours = message.session() == transmitter.session();
    if (message instanceof Hello hello) {
      handleHello(hello, from, nowNanos);
    } else if (message instanceof Presence.CheckIn checkIn) {
      views.audience().attendance().handleCheckIn(checkIn, from, nowNanos);
    } else if (message instanceof Presence.Relay relay) {
      views.audience().attendance().handleRelay(relay, from, nowNanos);
      forgetThoseWhoLeft();
    } else if (message instanceof TopUp.Request request
        && topUps.handleRequest(request, from, nowNanos)) {
      views.handleSpeaker(request.receiver(), from);
    } else if (message instanceof TopUp.StartRequest request) {
      return starts.handleRequest(request, from, nowNanos);
    } else if (message instanceof LinkReport report && ours) {
      path.handleLinkReport(report, nowNanos);
    } else if (message instanceof Fallback.Subscribe wish) {
      path.handleSubscribe(wish, from, nowNanos);
    } else if (message instanceof KeyFrameRequest request && ours) {
      joins.handleRequest(request, nowNanos);
    } else {
      return message instanceof Feedback answer
          && (oldReceivers.handleAnswer(answer, from, nowNanos)
              || handleAnswer(answer, bytes, from, nowNanos));
    }
    return true;
  }

  /** Finds out who is gone. After the end of the stream, all may stop without a word. */
  void review(long nowNanos) {
    if (!transmitter.hasEnded()) {
      views.audience().reviewIfDue(nowNanos);
      views.reviewIfDue(nowNanos);
      forgetThoseWhoLeft();
    }
  }

  private void forgetThoseWhoLeft() {
    for (Long id = views.audience().pollLeft(); id != null; id = views.audience().pollLeft()) {
      poller.handleLeaving(id);
      topUps.forget(id);
      path.forget(id);
      flags.forget(id);
      views.forget(id);
    }
  }

  private boolean handleAnswer(Feedback answer, int bytes, InetSocketAddress from, long nowNanos) {
    if (views.audience().attendance().hasLeft(answer.speaker())) {
      return true;
    }
    if (answer.session() == transmitter.session()) {
      joins.handleAnswer(answer, poller.latest(), nowNanos);
      flags.handleAnswer(answer, nowNanos);
    }
    boolean fits = poller.handleAnswer(answer, bytes, nowNanos);
    if (fits) {
      views.handleSpeaker(answer.speaker(), from);
      views.audience().attendance().handleAnswer(answer, from, nowNanos);
    }
    return fits;
  }

  private void handleHello(Hello hello, InetSocketAddress from, long nowNanos) {
    views.audience().attendance().handleHello(hello, from, nowNanos);
    forgetThoseWhoLeft();
    if (hello.leaving()) {
      joins.handleLeaving(hello.speaker());
      poller.handleLeaving(hello.speaker());
      oldReceivers.handleLeaving(hello.speaker());
    } else {
      views.audience().welcome(hello, from, nowNanos);
    }
  }
}
