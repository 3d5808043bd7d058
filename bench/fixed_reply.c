// A plain libevent server that answers every HTTP request alike: the peer of fixed_reply.djinn.
#include <event2/buffer.h>
#include <event2/bufferevent.h>
#include <event2/listener.h>
#include <netinet/in.h>
#include <netinet/tcp.h>
#include <signal.h>
#include <stdio.h>

static const char reply[] = "HTTP/1.1 200 OK\r\nContent-Length: 6\r\n\r\nhello\n";

static void on_input(struct bufferevent *connection, void *unused) {
  (void)unused;
  struct evbuffer *input = bufferevent_get_input(connection);
  for (ev_ssize_t at; (at = evbuffer_search(input, "\r\n\r\n", 4, NULL).pos) >= 0;) {
    evbuffer_drain(input, (size_t)at + 4);
    bufferevent_write(connection, reply, sizeof reply - 1);
  }
}

static void on_end(struct bufferevent *connection, short what, void *unused) {
  (void)what, (void)unused;
  bufferevent_free(connection);
}

static void on_accept(struct evconnlistener *listener, evutil_socket_t socket, struct sockaddr *peer,
                      int size, void *unused) {
  (void)peer, (void)size, (void)unused;
  setsockopt(socket, IPPROTO_TCP, TCP_NODELAY, &(int){1}, sizeof(int));
  struct bufferevent *connection =
      bufferevent_socket_new(evconnlistener_get_base(listener), socket, BEV_OPT_CLOSE_ON_FREE);
  bufferevent_setcb(connection, on_input, NULL, on_end, NULL);
  bufferevent_enable(connection, EV_READ);
}

int main(void) {
  (void)signal(SIGPIPE, SIG_IGN);
  struct event_base *base = event_base_new();
  struct sockaddr_in address = {.sin_family = AF_INET, .sin_addr.s_addr = htonl(INADDR_LOOPBACK)};
  struct evconnlistener *listener = evconnlistener_new_bind(
      base, on_accept, NULL, LEV_OPT_CLOSE_ON_FREE, SOMAXCONN, (struct sockaddr *)&address, sizeof address);
  if (!listener || getsockname(evconnlistener_get_fd(listener), (struct sockaddr *)&address,
                               &(socklen_t){sizeof address}) != 0) {
    return 1;
  }
  printf("listening on port %d\n", ntohs(address.sin_port));
  (void)fflush(stdout);
  return event_base_dispatch(base);
}
