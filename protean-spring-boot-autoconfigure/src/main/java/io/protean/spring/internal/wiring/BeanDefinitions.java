package io.protean.spring.internal.wiring;

import static java.util.Objects.requireNonNull;

import java.util.Collection;
import java.util.Map;
import java.util.stream.Stream;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.springframework.beans.BeansException;
import org.springframework.beans.factory.annotation.AutowiredAnnotationBeanPostProcessor;
import org.springframework.beans.factory.support.DefaultListableBeanFactory;
import org.springframework.boot.autoconfigure.EnableAutoConfiguration;
import org.springframework.context.annotation.AnnotatedBeanDefinitionReader;
import org.springframework.context.annotation.ClassPathBeanDefinitionScanner;
import org.springframework.context.annotation.ConfigurationClassPostProcessor;
import org.springframework.core.NestedExceptionUtils;
import org.springframework.core.env.ConfigurableEnvironment;
import org.springframework.core.env.MapPropertySource;
import org.springframework.core.io.ResourceLoader;

/** Reads an application's own bean definitions as startup would, but with no context and no auto-configuration. */
final class BeanDefinitions {
    private static final Logger logger = LoggerFactory.getLogger(BeanDefinitions.class);

    private BeanDefinitions() {}

    /**
     * Returns a factory in which no bean exists yet.
     *
     * @param sources configuration classes, and the names of packages to scan
     */
    static DefaultListableBeanFactory of(
            Collection<?> sources, ConfigurableEnvironment environment, ResourceLoader resources) {
        environment
                .getPropertySources()
                .addFirst(new MapPropertySource(
                        "proteanInspection", Map.of(EnableAutoConfiguration.ENABLED_OVERRIDE_PROPERTY, false)));
        DefaultListableBeanFactory beans = new DefaultListableBeanFactory();
        beans.setBeanClassLoader(resources.getClassLoader());
        beans.registerSingleton("environment", environment);
        beans.addEmbeddedValueResolver(environment::resolvePlaceholders);
        AutowiredAnnotationBeanPostProcessor autowiring = new AutowiredAnnotationBeanPostProcessor();
        autowiring.setBeanFactory(beans);
        beans.addBeanPostProcessor(autowiring);

        for (Object source : sources) {
            if (source instanceof Class<?> type) {
                new AnnotatedBeanDefinitionReader(beans, environment).register(type);
            } else {
                new ClassPathBeanDefinitionScanner(beans, true, environment, resources).scan(source.toString());
            }
        }
        ConfigurationClassPostProcessor configurations = new ConfigurationClassPostProcessor();
        configurations.setEnvironment(environment);
        configurations.setResourceLoader(resources);
        configurations.setBeanClassLoader(requireNonNull(resources.getClassLoader()));
        configurations.postProcessBeanDefinitionRegistry(beans);
        Stream.of(beans.getBeanDefinitionNames())
                .filter(name -> !canBeLoaded(name, beans))
                .forEach(beans::removeBeanDefinition);
        return beans;
    }

    /** A class path may hold the domain without every library of the application. An element that lacks one fails the scan later. */
    private static boolean canBeLoaded(String name, DefaultListableBeanFactory beans) {
        try {
            beans.getType(name, false);
            return true;
        } catch (BeansException | IllegalStateException | LinkageError missing) {
            logger.warn(
                    "Leaving out the bean {}, which needs a class that is missing: {}",
                    name,
                    NestedExceptionUtils.getMostSpecificCause(missing).toString());
            return false;
        }
    }
}
