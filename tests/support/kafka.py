"""librdkafka's mock cluster, in a process of its own so that it can be frozen."""

import contextlib
import json
import signal
import subprocess
import sys
from collections import namedtuple

from confluent_kafka import OFFSET_BEGINNING, Consumer, Producer, TopicPartition

CLUSTER = """
import sys
from confluent_kafka import Producer
owner = Producer({"test.mock.num.brokers": 1, "log_level": 3})
(broker,) = owner.list_topics(timeout=20).brokers.values()
print(f"{broker.host}:{broker.port}", flush=True)
sys.stdin.read()
"""

Heard = namedtuple("Heard", "key partition headers event")


class Broker:
    def __init__(self):
        pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
        self.process = subprocess.Popen([sys.executable, "-c", CLUSTER], text=True, **pipes)
        self.address = self.process.stdout.readline().strip()
        self.producer = Producer({"bootstrap.servers": self.address, "log_level": 0})

    def close(self):
        self.producer = None
        self.process.communicate()

    @contextlib.contextmanager
    def frozen(self):
        self.process.send_signal(signal.SIGSTOP)
        try:
            yield
        finally:
            self.process.send_signal(signal.SIGCONT)

    def partitions(self, topic):
        """Asking for a topic makes it."""
        return list(self.producer.list_topics(topic, timeout=20).topics[topic].partitions)

    def write(self, topic, value, headers, partition=0):
        value = json.dumps(value) if isinstance(value, dict) else value
        self.producer.produce(topic, value, partition=partition, headers=headers)
        assert self.producer.flush(20) == 0

    def read(self, topic):
        options = {"group.id": "reader", "enable.partition.eof": True, "fetch.wait.max.ms": 10, "log_level": 0}
        heard, unread = [], set(self.partitions(topic))
        with contextlib.closing(Consumer({"bootstrap.servers": self.address} | options)) as consumer:
            consumer.assign([TopicPartition(topic, partition, OFFSET_BEGINNING) for partition in unread])
            while unread:
                message = consumer.poll(20)
                if message.error():
                    unread.discard(message.partition())
                else:
                    headers = {name: value.decode() for name, value in message.headers()}
                    heard.append(
                        Heard(message.key().decode(), message.partition(), headers, json.loads(message.value()))
                    )
        return heard
