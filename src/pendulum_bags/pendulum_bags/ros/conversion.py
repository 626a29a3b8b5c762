"""A bag's topics as a node needs them."""

import importlib

from pendulum_bags.contents import BagTopic
from pendulum_common.ros.topics import Topic


def ros_topic(topic: BagTopic) -> Topic:
    package, _, name = topic.type.split("/")
    message = getattr(importlib.import_module(f"{package}.msg"), name)
    return Topic(topic.name, message, 100, topic.reliable, topic.latched)
