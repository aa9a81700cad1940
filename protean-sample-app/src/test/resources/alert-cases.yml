rule_files: [../../../../docs/prometheus-alerts.yml]
tests:
  - interval: 1m
    input_series:
      - { series: 'protean_subscription_stalled{domain="shop", subscription="stalled", instance="a"}', values: 1+0x70 }
      - { series: 'protean_subscription_stalled{domain="shop", subscription="stalled", instance="b"}', values: 1+0x70 }
      - { series: 'protean_subscription_stalled{domain="shop", subscription="well", instance="a"}', values: 0+0x70 }
      - { series: 'protean_subscription_circuit_open{domain="shop", subscription="circuit_open", instance="a"}', values: 1+0x70 }
      - { series: 'protean_subscription_circuit_open{domain="shop", subscription="circuit_open", instance="b"}', values: 1+0x70 }
      - { series: 'protean_subscription_circuit_open{domain="shop", subscription="well", instance="a"}', values: 0+0x70 }
      - { series: 'protean_subscription_held_aggregates{domain="shop", subscription="held_aggregates", instance="a"}', values: 1+0x70 }
      - { series: 'protean_subscription_held_aggregates{domain="shop", subscription="held_aggregates", instance="b"}', values: 1+0x70 }
      - { series: 'protean_subscription_held_aggregates{domain="shop", subscription="well", instance="a"}', values: 0+0x70 }
      - { series: 'protean_subscription_paused{domain="shop", subscription="paused", instance="a"}', values: 1+0x70 }
      - { series: 'protean_subscription_paused{domain="shop", subscription="paused", instance="b"}', values: 1+0x70 }
      - { series: 'protean_subscription_paused{domain="shop", subscription="well", instance="a"}', values: 0+0x70 }
    promql_expr_test:
      - expr: count by (alertname, subscription) (ALERTS{alertstate="firing"})
        eval_time: 1m
        exp_samples: []
      - expr: count by (alertname, subscription) (ALERTS{alertstate="firing"})
        eval_time: 10m
        exp_samples:
          - { labels: '{alertname="ProteanSubscriptionStalled", subscription="stalled"}', value: 1 }
          - { labels: '{alertname="ProteanCircuitBreakerOpen", subscription="circuit_open"}', value: 1 }
          - { labels: '{alertname="ProteanAggregatesHeld", subscription="held_aggregates"}', value: 1 }
      - expr: count by (alertname, subscription) (ALERTS{alertstate="firing"})
        eval_time: 65m
        exp_samples:
          - { labels: '{alertname="ProteanSubscriptionStalled", subscription="stalled"}', value: 1 }
          - { labels: '{alertname="ProteanCircuitBreakerOpen", subscription="circuit_open"}', value: 1 }
          - { labels: '{alertname="ProteanAggregatesHeld", subscription="held_aggregates"}', value: 1 }
          - { labels: '{alertname="ProteanSubscriptionPaused", subscription="paused"}', value: 1 }
