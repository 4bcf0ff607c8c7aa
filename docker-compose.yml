# Apache Kafka, the engine, and a publisher of the simulated methane feed.
#   STREAMEVT_TOKEN=choose-one docker compose up --build
# The live page is then at http://127.0.0.1:9464/?token=choose-one
services:
  kafka:
    image: apache/kafka:4.0.0
    ports:
      - 127.0.0.1:9092:9092
    environment:
      KAFKA_NODE_ID: 1
      KAFKA_PROCESS_ROLES: broker,controller
      KAFKA_CONTROLLER_QUORUM_VOTERS: 1@kafka:9093
      KAFKA_CONTROLLER_LISTENER_NAMES: CONTROLLER
      KAFKA_LISTENERS: HOST://:9092,CONTROLLER://:9093,INTERNAL://:9094
      KAFKA_ADVERTISED_LISTENERS: HOST://127.0.0.1:9092,INTERNAL://kafka:9094
      KAFKA_LISTENER_SECURITY_PROTOCOL_MAP: HOST:PLAINTEXT,CONTROLLER:PLAINTEXT,INTERNAL:PLAINTEXT
      KAFKA_INTER_BROKER_LISTENER_NAME: INTERNAL
      KAFKA_NUM_PARTITIONS: 4
      KAFKA_OFFSETS_TOPIC_REPLICATION_FACTOR: 1
      KAFKA_TRANSACTION_STATE_LOG_REPLICATION_FACTOR: 1
      KAFKA_TRANSACTION_STATE_LOG_MIN_ISR: 1
      KAFKA_GROUP_INITIAL_REBALANCE_DELAY_MS: 0
    healthcheck:
      test: /opt/kafka/bin/kafka-broker-api-versions.sh --bootstrap-server kafka:9094
      interval: 5s
      retries: 20

  engine:
    build: .
    command: watch --kafka kafka:9094 --topic readings --estimates-topic readings-estimates --serve http://0.0.0.0:9464
    ports:
      - 127.0.0.1:9464:9464
    environment:
      STREAMEVT_TOKEN: ${STREAMEVT_TOKEN:?Choose a token for the live page}
    stop_grace_period: 30s
    restart: unless-stopped
    depends_on:
      kafka:
        condition: service_healthy

  publisher:
    build: .
    command: publish /data/simulated_methane.csv --kafka kafka:9094 --topic readings --speed 360000
    depends_on:
      kafka:
        condition: service_healthy
