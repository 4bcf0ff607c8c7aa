# For the mqtt profile of docker-compose.yml. Alerts show on Alertmanager's page; give the receiver your pager.
route:
  receiver: on-call
  group_by: [alertname, key]
  group_wait: 5s
receivers:
  - name: on-call
