# Alerts on the monitor itself. The scrape job must be named streamevt.
groups:
  - name: streamevt
    rules:
      - alert: StreamEvtDown
        expr: up{job="streamevt"} == 0
        for: 2m
        labels:
          severity: critical
        annotations:
          summary: "StreamEvt at {{ $labels.instance }} does not answer, so nothing is being watched."

      - alert: StreamEvtNotReady
        expr: streamevt_ready == 0
        for: 5m
        labels:
          severity: critical
        annotations:
          summary: "StreamEvt at {{ $labels.instance }} waits for its source or its output; /readyz says which."

      - alert: StreamEvtWebhookDown
        expr: streamevt_webhook_up == 0
        for: 5m
        labels:
          severity: critical
        annotations:
          summary: "The webhook of {{ $labels.instance }} takes no alerts."

      - alert: StreamEvtAlertsTopicDown
        expr: streamevt_alerts_topic_up == 0
        for: 5m
        labels:
          severity: critical
        annotations:
          summary: "The MQTT alerts topic of {{ $labels.instance }} takes no alerts."

      - alert: StreamEvtBacklog
        expr: streamevt_webhook_backlog > 1000 or streamevt_alerts_topic_backlog > 1000 or streamevt_output_backlog > 10000
        for: 10m
        labels:
          severity: warning
        annotations:
          summary: "A sink of {{ $labels.instance }} is far behind."

      - alert: StreamEvtRecordsLost
        expr: >-
          increase(streamevt_webhook_lost_total[15m]) > 0 or increase(streamevt_alerts_topic_lost_total[15m]) > 0
          or increase(streamevt_output_lost_total[15m]) > 0
        labels:
          severity: warning
        annotations:
          summary: "A sink of {{ $labels.instance }} has lost records."

      - alert: StreamEvtReadingsLost
        expr: increase(streamevt_refused_total[15m]) > 0 or increase(streamevt_mqtt_dropped_total[15m]) > 0
        labels:
          severity: warning
        annotations:
          summary: "{{ $labels.instance }} drops readings: there are too many keys, or QoS 0 messages come too fast."

      - alert: StreamEvtCheckpointsFail
        expr: increase(streamevt_checkpoint_failures_total[15m]) > 0
        labels:
          severity: warning
        annotations:
          summary: "{{ $labels.instance }} cannot save its state; look at its disk."

      - alert: StreamEvtKafkaLag
        expr: streamevt_lag > 100000
        for: 15m
        labels:
          severity: warning
        annotations:
          summary: "{{ $labels.instance }} is far behind on partition {{ $labels.partition }}."

      - alert: StreamEvtSeriesSilent
        expr: streamevt_silent_keys > 0
        labels:
          severity: warning
        annotations:
          summary: "Series of {{ $labels.instance }} have sent nothing for the time that --silence gives."

      - alert: StreamEvtSeriesUnusable
        expr: >-
          increase(streamevt_rejected_total[1h]) + increase(streamevt_missing_total[1h]) > 0
          and increase(streamevt_readings_total[1h]) == 0
        labels:
          severity: warning
        annotations:
          summary: "{{ $labels.key }} has sent only empty or unreadable values for an hour."

      - alert: StreamEvtSeriesFailed
        expr: streamevt_status{status="failed"} == 1
        labels:
          severity: warning
        annotations:
          summary: "A defect has stopped {{ $labels.key }}; a restart tries it again."

      - alert: StreamEvtRateStrayed
        expr: streamevt_rate_on_target == 0
        for: 1h
        labels:
          severity: info
        annotations:
          summary: "{{ $labels.key }} passes its level for {{ $labels.risk }} more or less often than was asked for."
