package io.protean.internal.loop;

import java.util.List;

/** Services that start in order, and stop in reverse. */
public record ServiceGroup(List<Service> members) implements Service {

    @Override
    public void start() {
        members.forEach(Service::start);
    }

    @Override
    public void stop(Deadline deadline) {
        for (int i = members.size() - 1; i >= 0; i--) {
            members.get(i).stop(deadline);
        }
    }

    @Override
    public boolean hasDeadLoop() {
        return members.stream().anyMatch(Service::hasDeadLoop);
    }
}
