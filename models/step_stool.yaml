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
  mass: 3.0
  com: [-0.0137, 0, 0.3098]
  boxes:
    - {size: [0.032, 0.028, 0.48], xyz: [-0.184, -0.176, 0.24]}
    - {size: [0.032, 0.028, 0.48], xyz: [-0.184, 0.176, 0.24]}
    - {size: [0.032, 0.028, 0.23], xyz: [0.184, -0.176, 0.115]}
    - {size: [0.032, 0.028, 0.23], xyz: [0.184, 0.176, 0.115]}
    - {size: [0.032, 0.028, 0.23], xyz: [0.006, -0.176, 0.365]}
    - {size: [0.032, 0.028, 0.23], xyz: [0.006, 0.176, 0.365]}
    - {size: [0.336, 0.028, 0.04], xyz: [0, -0.176, 0.21]}
    - {size: [0.336, 0.028, 0.04], xyz: [0, 0.176, 0.21]}
    - {size: [0.21, 0.38, 0.02], xyz: [0.095, 0, 0.24]}
    - {size: [0.222, 0.38, 0.02], xyz: [-0.089, 0, 0.49]}
placements:
  upright: {xyz: [0, 0, 0], rpy: [0, 0, 0]}
  on_back: {xyz: [0.25, 0, 0.2], rpy: [0, -1.570796327, 0]}
  on_right: {xyz: [-0.25, 0, 0.19], rpy: [1.570796327, 0, 1.570796327]}
  on_left: {xyz: [0.25, 0, 0.19], rpy: [-1.570796327, 0, 1.570796327]}
  tilted_1: {xyz: [-0.2036533, 0, 0.3079238], rpy: [3.141592654, 0.952061991, 3.141592654]}
  upside_down: {xyz: [0, 0, 0.5], rpy: [3.141592654, 0, 0]}
settings: {tolerance: 0.003}
