package io.protean.benchmark.axon.stored;

import io.protean.benchmark.axon.AxonBank;
import org.springframework.boot.autoconfigure.SpringBootApplication;

@SpringBootApplication(proxyBeanMethods = false)
class Application {
    public static void main(String[] arguments) throws Exception {
        AxonBank.run(arguments, Application.class);
    }
}
