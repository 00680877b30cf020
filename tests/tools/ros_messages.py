"""ROS 2's message definitions, from rosbags. It lacks control_msgs, whose goals' fields are listed here."""

import numpy as np
from rosbags.typesys import Stores, get_types_from_msg, get_typestore

ROS = get_typestore(Stores.ROS2_JAZZY)
for name, fields in {
    "GripperCommand": "float64 position\nfloat64 max_effort",
    "JointTolerance": "string name\nfloat64 position\nfloat64 velocity\nfloat64 acceleration",
    "GripperCommandGoal": "control_msgs/GripperCommand command",
    "ParallelGripperCommandGoal": "sensor_msgs/JointState command",
    "FollowJointTrajectoryGoal": """
        trajectory_msgs/JointTrajectory trajectory
        control_msgs/JointTolerance[] path_tolerance
        control_msgs/JointTolerance[] goal_tolerance
        builtin_interfaces/Duration goal_time_tolerance""",
}.items():
    ROS.register(get_types_from_msg(fields, f"control_msgs/msg/{name}"))


def ros_message(name, fields):
    """Builds a message by its definition, which must have just these fields, and sends it through CDR."""

    def build(node, value):
        kind, detail = node
        if kind.name == "NAME":
            definition = dict(ROS.fielddefs[detail][1])
            assert value.keys() == definition.keys()
            return ROS.types[detail](**{key: build(definition[key], item) for key, item in value.items()})
        if kind.name == "BASE":
            assert type(value) is {"string": str, "int32": int, "uint32": int, "float64": float}[detail[0]]
            return value
        items = [build(detail[0], item) for item in value]
        return np.array(items, float) if detail[0][1][0] == "float64" else items

    definition = dict(ROS.fielddefs[name][1])
    assert fields.keys() == definition.keys()
    sent = ROS.types[name](**{key: build(definition[key], value) for key, value in fields.items()})
    return ROS.deserialize_cdr(ROS.serialize_cdr(sent, name), name)
