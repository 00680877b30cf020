format: 1
arms:
  - name: left
    urdf: arm.urdf
    base: {xyz: [0, 0.536, 0]}
    flange: flange
    home: &home [0, -0.5, 1, 0, 0.6, 0]
    gripper: &gripper
      urdf: gripper.urdf
      joint: finger_joint
      open: 0.043
      closed: 0
      stroke: 0.086
      fingers: [left_finger, right_finger]
      tcp: {xyz: [0, 0, 0.143]}
      pad: [0.022, 0.0375]
      force: 100
      friction: 0.5
  - {name: right, urdf: arm.urdf, base: {xyz: [0, -0.536, 0]}, flange: flange, home: *home, gripper: *gripper}
supports:
  - {name: table, size: [2.0, 2.0, 0.05], xyz: [0, 0, -0.025]}
obstacles:
  - {name: wall, size: [0.05, 2.0, 1.6], xyz: [-1.025, 0, 0.8]}
object:
  mass: 3.6
  com: [-0.0326, 0, 0.4168]
  boxes:
    - {size: [0.035, 0.035, 0.82], xyz: [-0.1825, -0.1825, 0.41]}
    - {size: [0.035, 0.035, 0.82], xyz: [-0.1825, 0.1825, 0.41]}
    - {size: [0.035, 0.035, 0.42], xyz: [0.1825, -0.1825, 0.21]}
    - {size: [0.035, 0.035, 0.42], xyz: [0.1825, 0.1825, 0.21]}
    - {size: [0.365, 0.4, 0.02], xyz: [0.0175, 0, 0.43]}
    - {size: [0.33, 0.02, 0.05], xyz: [0, -0.185, 0.395]}
    - {size: [0.33, 0.02, 0.05], xyz: [0, 0.185, 0.395]}
    - {size: [0.02, 0.33, 0.05], xyz: [-0.185, 0, 0.395]}
    - {size: [0.02, 0.33, 0.05], xyz: [0.185, 0, 0.395]}
    - {size: [0.02, 0.33, 0.05], xyz: [-0.183, 0, 0.625]}
    - {size: [0.02, 0.33, 0.06], xyz: [-0.183, 0, 0.79]}
placements:
  upright: {xyz: [0, 0, 0], rpy: [0, 0, 0]}
  on_back: {xyz: [0.41, 0, 0.2], rpy: [0, -1.570796327, 0]}
  on_right: {xyz: [-0.41, 0, 0.2], rpy: [1.570796327, 0, 1.570796327]}
  on_left: {xyz: [0.41, 0, 0.2], rpy: [-1.570796327, 0, 1.570796327]}
  on_front: {xyz: [-0.41, 0, 0.2], rpy: [0, 1.570796327, 0]}
  tilted_1: {xyz: [-0.295691, 0, 0.4490404], rpy: [3.141592654, 0.805529672, 3.141592654]}
settings: {tolerance: 0.003}
