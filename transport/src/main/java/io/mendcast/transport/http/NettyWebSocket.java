package io.mendcast.transport.http;

import io.netty.buffer.ByteBufUtil;
import io.netty.buffer.Unpooled;
import io.netty.channel.Channel;
import io.netty.channel.ChannelFutureListener;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.SimpleChannelInboundHandler;
import io.netty.handler.codec.DecoderException;
import io.netty.handler.codec.TooLongFrameException;
import io.netty.handler.codec.http.DefaultFullHttpRequest;
import io.netty.handler.codec.http.EmptyHttpHeaders;
import io.netty.handler.codec.http.FullHttpRequest;
import io.netty.handler.codec.http.HttpRequest;
import io.netty.handler.codec.http.HttpResponseStatus;
import io.netty.handler.codec.http.websocketx.BinaryWebSocketFrame;
import io.netty.handler.codec.http.websocketx.CloseWebSocketFrame;
import io.netty.handler.codec.http.websocketx.CorruptedWebSocketFrameException;
import io.netty.handler.codec.http.websocketx.PingWebSocketFrame;
import io.netty.handler.codec.http.websocketx.PongWebSocketFrame;
import io.netty.handler.codec.http.websocketx.TextWebSocketFrame;
import io.netty.handler.codec.http.websocketx.WebSocketCloseStatus;
import io.netty.handler.codec.http.websocketx.WebSocketFrame;
import io.netty.handler.codec.http.websocketx.WebSocketFrameAggregator;
import io.netty.handler.codec.http.websocketx.WebSocketHandshakeException;
import io.netty.handler.codec.http.websocketx.WebSocketServerHandshaker13;
import io.netty.util.concurrent.Future;
import java.io.IOException;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** A {@link WebSocket} on a connection of an {@link HttpPort}. */
@SuppressWarnings("FutureReturnValueIgnored") // A write that fails closes its client.
final class NettyWebSocket implements WebSocket {
  private static final Logger LOG = LoggerFactory.getLogger(NettyWebSocket.class);

  private final Channel client;

  private NettyWebSocket(Channel client) {
    this.client = client;
  }

  /** Answers the opening handshake, or refuses a request that is none. */
  static void open(Channel client, HttpRequest request, Future<?> timeout, Reply.Upgrade upgrade) {
    FullHttpRequest whole =
        new DefaultFullHttpRequest(
            request.protocolVersion(),
            request.method(),
            request.uri(),
            Unpooled.EMPTY_BUFFER,
            request.headers(),
            EmptyHttpHeaders.INSTANCE);
    int maxBytes = upgrade.maxMessageBytes();
    try {
      new WebSocketServerHandshaker13(request.uri(), null, false, maxBytes)
          .handshake(client, whole);
    } catch (WebSocketHandshakeException notOne) {
      HttpPort.refuse(client, HttpResponseStatus.BAD_REQUEST);
      return;
    }
    timeout.cancel(false);
    client.pipeline().removeLast();
    Listener listener = upgrade.listener().apply(new NettyWebSocket(client));
    client
        .pipeline()
        .addLast(new WebSocketFrameAggregator(maxBytes), new Reader(listener, maxBytes));
    client.closeFuture().addListener(closed -> listener.handleClose());
  }

  @Override
  public void send(String message) {
    if (client.isActive()) {
      write(client, new TextWebSocketFrame(message));
    }
  }

  @Override
  public void close() {
    close(client);
  }

  private static void write(Channel client, WebSocketFrame frame) {
    client.writeAndFlush(frame);
    if (!client.isWritable()) {
      LOG.debug("closing a WebSocket whose client does not read");
      client.close();
    }
  }

  private static void close(Channel client) {
    if (client.isActive()) {
      client
          .writeAndFlush(new CloseWebSocketFrame(WebSocketCloseStatus.NORMAL_CLOSURE))
          .addListener(ChannelFutureListener.CLOSE);
    }
  }

  private static final class Reader extends SimpleChannelInboundHandler<WebSocketFrame> {
    private final Listener listener;
    private final int maxBytes;

    Reader(Listener listener, int maxBytes) {
      this.listener = listener;
      this.maxBytes = maxBytes;
    }

    @Override
    protected void channelRead0(ChannelHandlerContext context, WebSocketFrame frame) {
      if (frame instanceof BinaryWebSocketFrame) {
        listener.handleBytes(ByteBufUtil.getBytes(frame.content()));
      } else if (frame instanceof TextWebSocketFrame text) {
        listener.handleText(text.text());
      } else if (frame instanceof PingWebSocketFrame) {
        write(context.channel(), new PongWebSocketFrame(frame.content().retain()));
      } else if (frame instanceof CloseWebSocketFrame) {
        close(context.channel());
      }
    }

    @Override
    public void exceptionCaught(ChannelHandlerContext context, Throwable cause) {
      if (cause instanceof TooLongFrameException
          || (cause instanceof CorruptedWebSocketFrameException frame
              && frame.closeStatus().equals(WebSocketCloseStatus.MESSAGE_TOO_BIG))) {
        listener.handleFault("a message of more than " + maxBytes + " bytes");
      } else if (cause instanceof DecoderException) {
        listener.handleFault("a malformed WebSocket frame");
      } else if (!(cause instanceof IOException)) {
        LOG.error("closing a WebSocket whose message could not be handled", cause);
      }
      context.close();
    }
  }
}
