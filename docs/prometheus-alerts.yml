# Alerts for Protean's subscriptions. Every replica reports the same gauges, so each rule takes their maximum.
groups:
  - name: protean
    rules:
      - alert: ProteanSubscriptionStalled
        expr: max by (domain, subscription) (protean_subscription_stalled) > 0
        for: 2m
        labels:
          severity: critical
        annotations:
          summary: "{{ $labels.subscription }} has stalled"
          description: "Its owner's log has the cause. See: protean subscriptions status {{ $labels.subscription }}"
      - alert: ProteanCircuitBreakerOpen
        expr: max by (domain, subscription) (protean_subscription_circuit_open) > 0
        for: 5m
        labels:
          severity: warning
        annotations:
          summary: "{{ $labels.subscription }} has an open circuit breaker"
          description: "What its handler calls is probably down, and no message is lost. See: protean subscriptions status {{ $labels.subscription }}"
      - alert: ProteanAggregatesHeld
        expr: max by (domain, subscription) (protean_subscription_held_aggregates) > 0
        for: 5m
        labels:
          severity: warning
        annotations:
          summary: "{{ $labels.subscription }} holds aggregates behind dead letters"
          description: "Their read models are out of date until the letters are replayed. See: protean dlq causes"
      - alert: ProteanSubscriptionPaused
        expr: max by (domain, subscription) (protean_subscription_paused) > 0
        for: 1h
        labels:
          severity: warning
        annotations:
          summary: "{{ $labels.subscription }} is still paused"
          description: "Its messages pile up until: protean subscriptions resume {{ $labels.subscription }}"
