package io.protean.starter;

import java.io.FilterOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.net.InetAddress;
import java.net.Socket;
import javax.net.SocketFactory;

/** Gives the PostgreSQL driver sockets that count each thread's requests, with nothing put round the pool. */
public final class CountingSockets extends SocketFactory {

    static final String SETTING =
            "spring.datasource.hikari.data-source-properties.socketFactory=" + CountingSockets.class.getName();

    private static final ThreadLocal<Integer> REQUESTS = ThreadLocal.withInitial(() -> 0);

    /** The least of several runs, since the pool tests a connection that has been idle, and the driver looks types up once. */
    static int roundTripsOf(Runnable work) {
        int least = Integer.MAX_VALUE;
        for (int run = 0; run < 5; run++) {
            REQUESTS.set(0);
            work.run();
            least = Math.min(least, REQUESTS.get());
        }
        return least;
    }

    @Override
    public Socket createSocket() {
        return new Socket() {
            @Override
            public OutputStream getOutputStream() throws IOException {
                return new FilterOutputStream(super.getOutputStream()) {
                    @Override
                    public void write(byte[] bytes, int offset, int length) throws IOException {
                        REQUESTS.set(REQUESTS.get() + 1);
                        out.write(bytes, offset, length);
                    }
                };
            }
        };
    }

    @Override
    public Socket createSocket(String host, int port) {
        throw connectsByItself();
    }

    @Override
    public Socket createSocket(String host, int port, InetAddress local, int localPort) {
        throw connectsByItself();
    }

    @Override
    public Socket createSocket(InetAddress host, int port) {
        throw connectsByItself();
    }

    @Override
    public Socket createSocket(InetAddress host, int port, InetAddress local, int localPort) {
        throw connectsByItself();
    }

    private static UnsupportedOperationException connectsByItself() {
        return new UnsupportedOperationException("The driver asks only for sockets that are not connected");
    }
}
